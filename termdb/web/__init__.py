"""The web pages that `termdb serve` shows. They only read the database.

`server` starts the server, and `app` lists the addresses. Each page is a function in `pages`, with
a template of the same name in `templates`.
"""
