"""The methods of Pain and Poirier: their routes to P, their series and their formulas."""
