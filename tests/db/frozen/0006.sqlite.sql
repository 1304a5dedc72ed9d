-- A database of schema 0006. Never edit it: every later version must upgrade and read it.
BEGIN TRANSACTION;
CREATE TABLE termdb_alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT termdb_alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "termdb_alembic_version" VALUES('0006');
CREATE TABLE termdb_base_arrays (
	a_id INTEGER NOT NULL, 
	multipole TEXT NOT NULL, 
	b_id INTEGER NOT NULL, 
	n_lines BLOB NOT NULL, 
	n_multiplets BLOB NOT NULL, 
	estimate DOUBLE NOT NULL, 
	CONSTRAINT termdb_base_arrays_pk PRIMARY KEY (a_id, multipole, b_id)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_arrays" VALUES(3,'E1',2,2,1,1.99905006298883014537e+00);
CREATE TABLE termdb_base_configurations (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	configuration TEXT NOT NULL, 
	open_subshells TEXT NOT NULL, 
	n_electrons INTEGER NOT NULL, 
	parity TEXT NOT NULL, 
	pattern_id INTEGER NOT NULL, 
	CONSTRAINT termdb_base_configurations_pattern_id_fk FOREIGN KEY(pattern_id) REFERENCES termdb_base_patterns (id)
);
INSERT INTO "termdb_base_configurations" VALUES(1,'2p2','2p2',2,'even',1);
INSERT INTO "termdb_base_configurations" VALUES(2,'1s2 2p1','2p1',3,'odd',2);
INSERT INTO "termdb_base_configurations" VALUES(3,'1s2 2s1','2s1',3,'even',3);
INSERT INTO "termdb_base_configurations" VALUES(4,'s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1','s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1',64,'even',4);
CREATE TABLE termdb_base_cumulants (
	pattern_id INTEGER NOT NULL, 
	order_l INTEGER NOT NULL, 
	order_s INTEGER NOT NULL, 
	value DOUBLE, 
	exact TEXT NOT NULL, 
	CONSTRAINT termdb_base_cumulants_pk PRIMARY KEY (pattern_id, order_l, order_s)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_cumulants" VALUES(1,0,2,0.4,'2/5');
INSERT INTO "termdb_base_cumulants" VALUES(1,0,4,-0.08,'-2/25');
INSERT INTO "termdb_base_cumulants" VALUES(1,0,6,-0.08,'-2/25');
INSERT INTO "termdb_base_cumulants" VALUES(1,0,8,1.072,'134/125');
INSERT INTO "termdb_base_cumulants" VALUES(1,0,10,-9.7568,'-6098/625');
INSERT INTO "termdb_base_cumulants" VALUES(1,2,0,1.06666666666666665186e+00,'16/15');
INSERT INTO "termdb_base_cumulants" VALUES(1,2,2,-0.16,'-4/25');
INSERT INTO "termdb_base_cumulants" VALUES(1,2,4,0.224,'28/125');
INSERT INTO "termdb_base_cumulants" VALUES(1,2,6,-0.544,'-68/125');
INSERT INTO "termdb_base_cumulants" VALUES(1,2,8,1.4528,'908/625');
INSERT INTO "termdb_base_cumulants" VALUES(1,4,0,-7.46666666666666700713e-01,'-56/75');
INSERT INTO "termdb_base_cumulants" VALUES(1,4,2,0.224,'28/125');
INSERT INTO "termdb_base_cumulants" VALUES(1,4,4,-0.7744,'-484/625');
INSERT INTO "termdb_base_cumulants" VALUES(1,4,6,3.9872,'2492/625');
INSERT INTO "termdb_base_cumulants" VALUES(1,6,0,2.80888888888888876849e+00,'632/225');
INSERT INTO "termdb_base_cumulants" VALUES(1,6,2,-0.544,'-68/125');
INSERT INTO "termdb_base_cumulants" VALUES(1,6,4,3.9872,'2492/625');
INSERT INTO "termdb_base_cumulants" VALUES(1,8,0,-2.62613333333333329741e+01,'-9848/375');
INSERT INTO "termdb_base_cumulants" VALUES(1,8,2,1.4528,'908/625');
INSERT INTO "termdb_base_cumulants" VALUES(1,10,0,4.3757653333333331601e+02,'820456/1875');
INSERT INTO "termdb_base_cumulants" VALUES(2,0,2,0.25,'1/4');
INSERT INTO "termdb_base_cumulants" VALUES(2,0,4,-0.125,'-1/8');
INSERT INTO "termdb_base_cumulants" VALUES(2,0,6,0.25,'1/4');
INSERT INTO "termdb_base_cumulants" VALUES(2,0,8,-1.0625,'-17/16');
INSERT INTO "termdb_base_cumulants" VALUES(2,2,0,6.66666666666666629659e-01,'2/3');
INSERT INTO "termdb_base_cumulants" VALUES(2,2,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(2,2,4,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(2,2,6,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(2,4,0,-6.66666666666666629659e-01,'-2/3');
INSERT INTO "termdb_base_cumulants" VALUES(2,4,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(2,4,4,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(2,6,0,2.88888888888888883954e+00,'26/9');
INSERT INTO "termdb_base_cumulants" VALUES(2,6,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(2,8,0,-2.73333333333333321495e+01,'-82/3');
INSERT INTO "termdb_base_cumulants" VALUES(3,0,2,0.25,'1/4');
INSERT INTO "termdb_base_cumulants" VALUES(3,0,4,-0.125,'-1/8');
INSERT INTO "termdb_base_cumulants" VALUES(3,0,6,0.25,'1/4');
INSERT INTO "termdb_base_cumulants" VALUES(3,0,8,-1.0625,'-17/16');
INSERT INTO "termdb_base_cumulants" VALUES(3,2,0,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,2,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,2,4,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,2,6,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,4,0,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,4,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,4,4,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,6,0,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,6,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(3,8,0,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,0,2,16.0,'16');
INSERT INTO "termdb_base_cumulants" VALUES(4,0,4,-8.0,'-8');
INSERT INTO "termdb_base_cumulants" VALUES(4,0,6,16.0,'16');
INSERT INTO "termdb_base_cumulants" VALUES(4,0,8,-68.0,'-68');
INSERT INTO "termdb_base_cumulants" VALUES(4,2,0,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,2,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,2,4,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,2,6,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,4,0,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,4,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,4,4,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,6,0,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,6,2,0.0,'0');
INSERT INTO "termdb_base_cumulants" VALUES(4,8,0,0.0,'0');
CREATE TABLE termdb_base_history (
	source TEXT NOT NULL, 
	ion TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	action TEXT NOT NULL, 
	n_levels INTEGER NOT NULL, 
	file TEXT, 
	sha256 TEXT, 
	options TEXT, 
	digest TEXT, 
	message TEXT, 
	changed_by TEXT NOT NULL, 
	changed_at DATETIME NOT NULL, 
	seal TEXT NOT NULL, 
	snapshot BLOB, 
	CONSTRAINT termdb_base_history_pk PRIMARY KEY (source, ion, version)
);
INSERT INTO "termdb_base_history" VALUES('li_i.csv','Li I',1,'loaded',3,'/lab/li_i.csv',NULL,NULL,'53cfa3924c078d56d08e5c2f0a6dd57a68cdded84a8cb508801102378268b352',NULL,'lab','2026-12-23 05:54:23','de822724ec96b31db44fae6281419d53feb072c7d2206351cb02c64b8fb3986a',X'78015D4FCB6EC32010BCF72B2C8E5564017162F7D45FA854A917D7B248BCB648DD25C29087AAFE7B59C8C3E96559666667766B366A04B6C8D8D660AF076F95D30609D82B0BE8D4105907F69B407734ED8E1A40B0C3F9DEB50E4E8EBE1EF5E5DD82754AA33BDFB8C929EC94EDDA07EF1B7A0D09AC7673EF6DCCF678774C88B17AD071598F5F688ED89ABE9F20E677C66F5CEFC7B8E2C959C59AA7BA96614331C94C4E820839C5FA1EAA58643CE701E371E22354F4E3F828627000CA8BCA44CF2B8DFFFCB26691D5CBD0C6A07D0ADA93AB7CFBF49C6F2821F022AF8AB20A709DBA8624300FBE0C3D1361BA2E3CA278E1CB7C2524AFD66555AD7938E8B26607561F804409982D535C3186773EA95679389C85FAFA2F7D7E57EA0B2196452ECB82975579759CCBC889CE6FFE000238A9CB');
CREATE TABLE termdb_base_ions (
	ion TEXT NOT NULL, 
	atomic_number INTEGER NOT NULL, 
	charge INTEGER NOT NULL, 
	configuration_id INTEGER NOT NULL, 
	ground_level TEXT, 
	CONSTRAINT termdb_base_ions_pk PRIMARY KEY (ion), 
	CONSTRAINT termdb_base_ions_configuration_id_fk FOREIGN KEY(configuration_id) REFERENCES termdb_base_configurations (id)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_ions" VALUES('Li I',3,0,3,'2S<1/2>');
CREATE TABLE termdb_base_levels (
	pattern_id INTEGER NOT NULL, 
	two_j INTEGER NOT NULL, 
	n_levels BLOB NOT NULL, 
	CONSTRAINT termdb_base_levels_pk PRIMARY KEY (pattern_id, two_j)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_levels" VALUES(1,0,2);
INSERT INTO "termdb_base_levels" VALUES(1,2,1);
INSERT INTO "termdb_base_levels" VALUES(1,4,2);
INSERT INTO "termdb_base_levels" VALUES(2,1,1);
INSERT INTO "termdb_base_levels" VALUES(2,3,1);
INSERT INTO "termdb_base_levels" VALUES(3,1,1);
INSERT INTO "termdb_base_levels" VALUES(4,0,55534064877048198);
INSERT INTO "termdb_base_levels" VALUES(4,2,156802065535194912);
INSERT INTO "termdb_base_levels" VALUES(4,4,231469715790049632);
INSERT INTO "termdb_base_levels" VALUES(4,6,270048001755057904);
INSERT INTO "termdb_base_levels" VALUES(4,8,272133314509923216);
INSERT INTO "termdb_base_levels" VALUES(4,10,245079125348117984);
INSERT INTO "termdb_base_levels" VALUES(4,12,200519284375732896);
INSERT INTO "termdb_base_levels" VALUES(4,14,150389463281799672);
INSERT INTO "termdb_base_levels" VALUES(4,16,103927677877666440);
INSERT INTO "termdb_base_levels" VALUES(4,18,66373979148761760);
INSERT INTO "termdb_base_levels" VALUES(4,20,39239451565302240);
INSERT INTO "termdb_base_levels" VALUES(4,22,21488271095284560);
INSERT INTO "termdb_base_levels" VALUES(4,24,10899847657028400);
INSERT INTO "termdb_base_levels" VALUES(4,26,5118189334604640);
INSERT INTO "termdb_base_levels" VALUES(4,28,2222318615734560);
INSERT INTO "termdb_base_levels" VALUES(4,30,890843238203940);
INSERT INTO "termdb_base_levels" VALUES(4,32,329007937216860);
INSERT INTO "termdb_base_levels" VALUES(4,34,111663299903904);
INSERT INTO "termdb_base_levels" VALUES(4,36,34718841146592);
INSERT INTO "termdb_base_levels" VALUES(4,38,9852644109168);
INSERT INTO "termdb_base_levels" VALUES(4,40,2540618921232);
INSERT INTO "termdb_base_levels" VALUES(4,42,592122567008);
INSERT INTO "termdb_base_levels" VALUES(4,44,123932630304);
INSERT INTO "termdb_base_levels" VALUES(4,46,23114419144);
INSERT INTO "termdb_base_levels" VALUES(4,48,3804949176);
INSERT INTO "termdb_base_levels" VALUES(4,50,546241824);
INSERT INTO "termdb_base_levels" VALUES(4,52,67349856);
INSERT INTO "termdb_base_levels" VALUES(4,54,6989136);
INSERT INTO "termdb_base_levels" VALUES(4,56,593712);
INSERT INTO "termdb_base_levels" VALUES(4,58,39648);
INSERT INTO "termdb_base_levels" VALUES(4,60,1952);
INSERT INTO "termdb_base_levels" VALUES(4,62,63);
INSERT INTO "termdb_base_levels" VALUES(4,64,1);
CREATE TABLE termdb_base_members (
	collection TEXT NOT NULL, 
	configuration_id INTEGER NOT NULL, 
	added_by TEXT NOT NULL, 
	added_at DATETIME NOT NULL, 
	CONSTRAINT termdb_base_members_pk PRIMARY KEY (collection, configuration_id), 
	CONSTRAINT termdb_base_members_configuration_id_fk FOREIGN KEY(configuration_id) REFERENCES termdb_base_configurations (id)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_members" VALUES('=kept',1,'lab','2026-12-21 16:13:49');
CREATE TABLE termdb_base_observed (
	source TEXT NOT NULL, 
	ion TEXT NOT NULL, 
	number INTEGER NOT NULL, 
	line INTEGER NOT NULL, 
	configuration_id INTEGER, 
	parentage TEXT, 
	term TEXT, 
	two_j INTEGER, 
	energy DOUBLE, 
	energy_text TEXT, 
	unit TEXT, uncertainty_text TEXT, standard_parentage TEXT, standard_term TEXT, parity TEXT, energy_cm DOUBLE, uncertainty_cm DOUBLE, origin TEXT, unknown_offset TEXT, doubtful INTEGER, extra TEXT, 
	CONSTRAINT termdb_base_observed_pk PRIMARY KEY (source, ion, number), 
	CONSTRAINT termdb_base_observed_configuration_id_fk FOREIGN KEY(configuration_id) REFERENCES termdb_base_configurations (id)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_observed" VALUES('li_i.csv','Li I',1,2,3,'2s','2S',1,0.0,'0','eV',NULL,'2s','2S','even',0.0,NULL,NULL,NULL,0,'{}');
INSERT INTO "termdb_base_observed" VALUES('li_i.csv','Li I',2,3,2,'2p','2P°',3,1.8478,'[1.8478]','eV',NULL,'2p','2P*','odd',1.49035120867886016642e+04,NULL,'derived',NULL,0,'{}');
INSERT INTO "termdb_base_observed" VALUES('li_i.csv','Li I',3,4,NULL,'nd',NULL,NULL,5.1,'5.1?','eV',NULL,NULL,NULL,NULL,41134.2740787,NULL,NULL,NULL,1,'{}');
CREATE TABLE termdb_base_originals (
	sha256 TEXT NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT termdb_base_originals_pk PRIMARY KEY (sha256)
);
CREATE TABLE termdb_base_partners (
	a_id INTEGER NOT NULL, 
	multipole TEXT NOT NULL, 
	b_ids TEXT NOT NULL, 
	CONSTRAINT termdb_base_partners_pk PRIMARY KEY (a_id, multipole)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_partners" VALUES(3,'E1','2');
CREATE TABLE termdb_base_patterns (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	pattern TEXT NOT NULL, 
	n_states BLOB NOT NULL, 
	n_terms BLOB NOT NULL, 
	n_levels BLOB NOT NULL, 
	hund_term TEXT NOT NULL, 
	kappa2_j DOUBLE NOT NULL, 
	kappa4_j DOUBLE NOT NULL, 
	kappa6_j DOUBLE NOT NULL, 
	cumulant_order INTEGER NOT NULL
);
INSERT INTO "termdb_base_patterns" VALUES(1,'p2',15,3,5,'3P',1.46666666666666656304e+00,-1.78666666666666662521e+00,9.44888888888888800465e+00,10);
INSERT INTO "termdb_base_patterns" VALUES(2,'p1',6,1,2,'2P',9.16666666666666629659e-01,-7.91666666666666629659e-01,3.13888888888888883954e+00,8);
INSERT INTO "termdb_base_patterns" VALUES(3,'s1',2,1,1,'2S',0.25,-0.125,0.25,8);
INSERT INTO "termdb_base_patterns" VALUES(4,'s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1','18446744073709551616',1832624140942590534,1832624140942590534,'65S',16.0,-8.0,16.0,8);
CREATE TABLE termdb_base_projections (
	pattern_id INTEGER NOT NULL, 
	two_ms INTEGER NOT NULL, 
	ml INTEGER NOT NULL, 
	n_states BLOB NOT NULL, 
	CONSTRAINT termdb_base_projections_pk PRIMARY KEY (pattern_id, two_ms, ml)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_projections" VALUES(1,0,0,3);
INSERT INTO "termdb_base_projections" VALUES(1,0,1,2);
INSERT INTO "termdb_base_projections" VALUES(1,0,2,1);
INSERT INTO "termdb_base_projections" VALUES(1,2,0,1);
INSERT INTO "termdb_base_projections" VALUES(1,2,1,1);
INSERT INTO "termdb_base_projections" VALUES(2,1,0,1);
INSERT INTO "termdb_base_projections" VALUES(2,1,1,1);
INSERT INTO "termdb_base_projections" VALUES(3,1,0,1);
INSERT INTO "termdb_base_projections" VALUES(4,0,0,1832624140942590534);
INSERT INTO "termdb_base_projections" VALUES(4,2,0,1777090076065542336);
INSERT INTO "termdb_base_projections" VALUES(4,4,0,1620288010530347424);
INSERT INTO "termdb_base_projections" VALUES(4,6,0,1388818294740297792);
INSERT INTO "termdb_base_projections" VALUES(4,8,0,1118770292985239888);
INSERT INTO "termdb_base_projections" VALUES(4,10,0,846636978475316672);
INSERT INTO "termdb_base_projections" VALUES(4,12,0,601557853127198688);
INSERT INTO "termdb_base_projections" VALUES(4,14,0,401038568751465792);
INSERT INTO "termdb_base_projections" VALUES(4,16,0,250649105469666120);
INSERT INTO "termdb_base_projections" VALUES(4,18,0,146721427591999680);
INSERT INTO "termdb_base_projections" VALUES(4,20,0,80347448443237920);
INSERT INTO "termdb_base_projections" VALUES(4,22,0,41107996877935680);
INSERT INTO "termdb_base_projections" VALUES(4,24,0,19619725782651120);
INSERT INTO "termdb_base_projections" VALUES(4,26,0,8719878125622720);
INSERT INTO "termdb_base_projections" VALUES(4,28,0,3601688791018080);
INSERT INTO "termdb_base_projections" VALUES(4,30,0,1379370175283520);
INSERT INTO "termdb_base_projections" VALUES(4,32,0,488526937079580);
INSERT INTO "termdb_base_projections" VALUES(4,34,0,159518999862720);
INSERT INTO "termdb_base_projections" VALUES(4,36,0,47855699958816);
INSERT INTO "termdb_base_projections" VALUES(4,38,0,13136858812224);
INSERT INTO "termdb_base_projections" VALUES(4,40,0,3284214703056);
INSERT INTO "termdb_base_projections" VALUES(4,42,0,743595781824);
INSERT INTO "termdb_base_projections" VALUES(4,44,0,151473214816);
INSERT INTO "termdb_base_projections" VALUES(4,46,0,27540584512);
INSERT INTO "termdb_base_projections" VALUES(4,48,0,4426165368);
INSERT INTO "termdb_base_projections" VALUES(4,50,0,621216192);
INSERT INTO "termdb_base_projections" VALUES(4,52,0,74974368);
INSERT INTO "termdb_base_projections" VALUES(4,54,0,7624512);
INSERT INTO "termdb_base_projections" VALUES(4,56,0,635376);
INSERT INTO "termdb_base_projections" VALUES(4,58,0,41664);
INSERT INTO "termdb_base_projections" VALUES(4,60,0,2016);
INSERT INTO "termdb_base_projections" VALUES(4,62,0,64);
INSERT INTO "termdb_base_projections" VALUES(4,64,0,1);
CREATE TABLE termdb_base_sources (
	source TEXT NOT NULL, 
	ion TEXT NOT NULL, 
	n_levels INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	file TEXT NOT NULL, 
	added_by TEXT NOT NULL, 
	added_at DATETIME NOT NULL, 
	CONSTRAINT termdb_base_sources_pk PRIMARY KEY (source, ion)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_sources" VALUES('li_i.csv','Li I',3,'53cfa3924c078d56d08e5c2f0a6dd57a68cdded84a8cb508801102378268b352','/lab/li_i.csv','lab','2026-12-23 05:54:23');
CREATE TABLE termdb_base_terms (
	pattern_id INTEGER NOT NULL, 
	two_s INTEGER NOT NULL, 
	l INTEGER NOT NULL, 
	n_terms BLOB NOT NULL, 
	CONSTRAINT termdb_base_terms_pk PRIMARY KEY (pattern_id, two_s, l)
)
 WITHOUT ROWID

;
INSERT INTO "termdb_base_terms" VALUES(1,0,0,1);
INSERT INTO "termdb_base_terms" VALUES(1,0,2,1);
INSERT INTO "termdb_base_terms" VALUES(1,2,1,1);
INSERT INTO "termdb_base_terms" VALUES(2,1,1,1);
INSERT INTO "termdb_base_terms" VALUES(3,1,0,1);
INSERT INTO "termdb_base_terms" VALUES(4,0,0,55534064877048198);
INSERT INTO "termdb_base_terms" VALUES(4,2,0,156802065535194912);
INSERT INTO "termdb_base_terms" VALUES(4,4,0,231469715790049632);
INSERT INTO "termdb_base_terms" VALUES(4,6,0,270048001755057904);
INSERT INTO "termdb_base_terms" VALUES(4,8,0,272133314509923216);
INSERT INTO "termdb_base_terms" VALUES(4,10,0,245079125348117984);
INSERT INTO "termdb_base_terms" VALUES(4,12,0,200519284375732896);
INSERT INTO "termdb_base_terms" VALUES(4,14,0,150389463281799672);
INSERT INTO "termdb_base_terms" VALUES(4,16,0,103927677877666440);
INSERT INTO "termdb_base_terms" VALUES(4,18,0,66373979148761760);
INSERT INTO "termdb_base_terms" VALUES(4,20,0,39239451565302240);
INSERT INTO "termdb_base_terms" VALUES(4,22,0,21488271095284560);
INSERT INTO "termdb_base_terms" VALUES(4,24,0,10899847657028400);
INSERT INTO "termdb_base_terms" VALUES(4,26,0,5118189334604640);
INSERT INTO "termdb_base_terms" VALUES(4,28,0,2222318615734560);
INSERT INTO "termdb_base_terms" VALUES(4,30,0,890843238203940);
INSERT INTO "termdb_base_terms" VALUES(4,32,0,329007937216860);
INSERT INTO "termdb_base_terms" VALUES(4,34,0,111663299903904);
INSERT INTO "termdb_base_terms" VALUES(4,36,0,34718841146592);
INSERT INTO "termdb_base_terms" VALUES(4,38,0,9852644109168);
INSERT INTO "termdb_base_terms" VALUES(4,40,0,2540618921232);
INSERT INTO "termdb_base_terms" VALUES(4,42,0,592122567008);
INSERT INTO "termdb_base_terms" VALUES(4,44,0,123932630304);
INSERT INTO "termdb_base_terms" VALUES(4,46,0,23114419144);
INSERT INTO "termdb_base_terms" VALUES(4,48,0,3804949176);
INSERT INTO "termdb_base_terms" VALUES(4,50,0,546241824);
INSERT INTO "termdb_base_terms" VALUES(4,52,0,67349856);
INSERT INTO "termdb_base_terms" VALUES(4,54,0,6989136);
INSERT INTO "termdb_base_terms" VALUES(4,56,0,593712);
INSERT INTO "termdb_base_terms" VALUES(4,58,0,39648);
INSERT INTO "termdb_base_terms" VALUES(4,60,0,1952);
INSERT INTO "termdb_base_terms" VALUES(4,62,0,63);
INSERT INTO "termdb_base_terms" VALUES(4,64,0,1);
CREATE UNIQUE INDEX termdb_base_patterns_pattern_ix ON termdb_base_patterns (pattern);
CREATE UNIQUE INDEX termdb_base_configurations_configuration_ix ON termdb_base_configurations (configuration);
CREATE INDEX termdb_base_configurations_pattern_id_ix ON termdb_base_configurations (pattern_id);
CREATE INDEX termdb_base_ions_configuration_id_ix ON termdb_base_ions (configuration_id);
CREATE INDEX termdb_base_members_configuration_id_ix ON termdb_base_members (configuration_id);
CREATE VIEW termdb_configurations AS 
        SELECT c.configuration, c.open_subshells, c.n_electrons, c.parity,
            CAST(p.n_states AS NUMERIC) AS n_states, CAST(p.n_terms AS NUMERIC) AS n_terms,
            CAST(p.n_levels AS NUMERIC) AS n_levels, p.hund_term,
            p.kappa2_j, p.kappa4_j, p.kappa6_j
        FROM termdb_base_configurations c JOIN termdb_base_patterns p ON p.id = c.pattern_id;
CREATE VIEW termdb_projections AS 
        SELECT c.configuration, v.ml * a.sign AS ml,
            CAST(v.two_ms * b.sign AS DOUBLE PRECISION) / 2 AS ms,
            CAST(v.n_states AS NUMERIC) AS n_states
        FROM termdb_base_configurations c JOIN termdb_base_projections v ON v.pattern_id = c.pattern_id
            CROSS JOIN (SELECT 1 AS sign UNION ALL SELECT -1) a CROSS JOIN (SELECT 1 AS sign UNION ALL SELECT -1) b
        WHERE (v.ml > 0 OR a.sign = 1) AND (v.two_ms > 0 OR b.sign = 1);
CREATE VIEW termdb_terms AS 
        SELECT c.configuration,
            CAST(v.two_s + 1 AS TEXT) || CASE WHEN v.l <= 20
                THEN substr('SPDFGHIKLMNOQRTUVWXYZ', v.l + 1, 1)
                ELSE '[' || CAST(v.l AS TEXT) || ']' END AS term,
            v.l, CAST(v.two_s AS DOUBLE PRECISION) / 2 AS s, v.two_s + 1 AS multiplicity,
            CAST(v.n_terms AS NUMERIC) AS n_terms
        FROM termdb_base_configurations c JOIN termdb_base_terms v ON v.pattern_id = c.pattern_id;
CREATE VIEW termdb_levels AS 
        SELECT c.configuration, CAST(v.two_j AS DOUBLE PRECISION) / 2 AS j,
            CAST(v.n_levels AS NUMERIC) AS n_levels
        FROM termdb_base_configurations c JOIN termdb_base_levels v ON v.pattern_id = c.pattern_id;
CREATE VIEW termdb_cumulants AS 
        SELECT c.configuration, v.order_l, v.order_s, v.value, v.exact
        FROM termdb_base_configurations c JOIN termdb_base_cumulants v ON v.pattern_id = c.pattern_id;
CREATE VIEW termdb_ions AS 
        SELECT i.ion, i.atomic_number, i.charge, c.configuration, i.ground_level
        FROM termdb_base_ions i JOIN termdb_base_configurations c ON c.id = i.configuration_id;
CREATE VIEW termdb_collections AS 
        SELECT m.collection, c.configuration, m.added_by, m.added_at
        FROM termdb_base_members m
            JOIN termdb_base_configurations c ON c.id = m.configuration_id;
CREATE INDEX termdb_base_arrays_b_id_ix ON termdb_base_arrays (b_id);
CREATE VIEW termdb_arrays AS
        SELECT a.configuration AS configuration_a, b.configuration AS configuration_b, v.multipole,
            CAST(v.n_lines AS NUMERIC) AS n_lines, CAST(v.n_multiplets AS NUMERIC) AS n_multiplets,
            v.estimate
        FROM termdb_base_arrays v
            JOIN termdb_base_configurations a ON a.id = v.a_id
            JOIN termdb_base_configurations b ON b.id = v.b_id;
CREATE VIEW termdb_blocks AS
        SELECT g.collection, g.n_electrons, g.parity, CAST(v.two_j AS DOUBLE PRECISION) / 2 AS j,
            (sum((g.members * CAST(v.n_levels AS NUMERIC)) / 4294967296) * 4294967296 + sum(g.members * CAST(v.n_levels AS NUMERIC) - (g.members * CAST(v.n_levels AS NUMERIC)) / 4294967296 * 4294967296)) AS n_levels
        FROM (
    SELECT m.collection, c.n_electrons, c.parity, c.pattern_id, count(*) AS members
    FROM termdb_base_members m JOIN termdb_base_configurations c ON c.id = m.configuration_id
    GROUP BY m.collection, c.n_electrons, c.parity, c.pattern_id) g JOIN termdb_base_levels v ON v.pattern_id = g.pattern_id
        GROUP BY g.collection, g.n_electrons, g.parity, v.two_j;
CREATE VIEW termdb_models AS
        SELECT t.collection, t.n_electrons, t.n_configurations, t.n_states, t.n_terms, t.n_levels,
            e.n_lines
        FROM (
            SELECT g.collection, g.n_electrons, sum(g.members) AS n_configurations,
                (sum((g.members * CAST(p.n_states AS NUMERIC)) / 4294967296) * 4294967296 + sum(g.members * CAST(p.n_states AS NUMERIC) - (g.members * CAST(p.n_states AS NUMERIC)) / 4294967296 * 4294967296)) AS n_states,
                (sum((g.members * CAST(p.n_terms AS NUMERIC)) / 4294967296) * 4294967296 + sum(g.members * CAST(p.n_terms AS NUMERIC) - (g.members * CAST(p.n_terms AS NUMERIC)) / 4294967296 * 4294967296)) AS n_terms,
                (sum((g.members * CAST(p.n_levels AS NUMERIC)) / 4294967296) * 4294967296 + sum(g.members * CAST(p.n_levels AS NUMERIC) - (g.members * CAST(p.n_levels AS NUMERIC)) / 4294967296 * 4294967296)) AS n_levels
            FROM (
    SELECT m.collection, c.n_electrons, c.parity, c.pattern_id, count(*) AS members
    FROM termdb_base_members m JOIN termdb_base_configurations c ON c.id = m.configuration_id
    GROUP BY m.collection, c.n_electrons, c.parity, c.pattern_id) g JOIN termdb_base_patterns p ON p.id = g.pattern_id
            GROUP BY g.collection, g.n_electrons
        ) t JOIN (
            SELECT collection, n_electrons, (sum((n_lines) / 4294967296) * 4294967296 + sum(n_lines - (n_lines) / 4294967296 * 4294967296)) AS n_lines
            FROM (
                SELECT b.collection, b.n_electrons,
                    CASE WHEN (sum((CASE WHEN b.parity = 'even' AND d.step = 0 THEN b.n_levels ELSE 0 END) / 4294967296) * 4294967296 + sum(CASE WHEN b.parity = 'even' AND d.step = 0 THEN b.n_levels ELSE 0 END - (CASE WHEN b.parity = 'even' AND d.step = 0 THEN b.n_levels ELSE 0 END) / 4294967296 * 4294967296)) > 0 AND (sum((CASE WHEN b.parity = 'odd' AND 2 * b.j + d.step >= 1 THEN b.n_levels ELSE 0 END) / 4294967296) * 4294967296 + sum(CASE WHEN b.parity = 'odd' AND 2 * b.j + d.step >= 1 THEN b.n_levels ELSE 0 END - (CASE WHEN b.parity = 'odd' AND 2 * b.j + d.step >= 1 THEN b.n_levels ELSE 0 END) / 4294967296 * 4294967296)) > 0 THEN (sum((CASE WHEN b.parity = 'even' AND d.step = 0 THEN b.n_levels ELSE 0 END) / 4294967296) * 4294967296 + sum(CASE WHEN b.parity = 'even' AND d.step = 0 THEN b.n_levels ELSE 0 END - (CASE WHEN b.parity = 'even' AND d.step = 0 THEN b.n_levels ELSE 0 END) / 4294967296 * 4294967296)) * (sum((CASE WHEN b.parity = 'odd' AND 2 * b.j + d.step >= 1 THEN b.n_levels ELSE 0 END) / 4294967296) * 4294967296 + sum(CASE WHEN b.parity = 'odd' AND 2 * b.j + d.step >= 1 THEN b.n_levels ELSE 0 END - (CASE WHEN b.parity = 'odd' AND 2 * b.j + d.step >= 1 THEN b.n_levels ELSE 0 END) / 4294967296 * 4294967296)) ELSE 0 END AS n_lines
                FROM termdb_blocks b CROSS JOIN (SELECT 0 AS step UNION ALL SELECT -1 UNION ALL SELECT 1) d
                GROUP BY b.collection, b.n_electrons, b.j + d.step
            ) by_j GROUP BY collection, n_electrons
        ) e ON e.collection = t.collection AND e.n_electrons = t.n_electrons;
CREATE INDEX termdb_base_observed_configuration_id_ix ON termdb_base_observed (configuration_id);
CREATE VIEW termdb_sources AS SELECT source, ion, n_levels, added_by, added_at FROM termdb_base_sources;
CREATE VIEW termdb_observed AS 
        SELECT o.source, o.ion, o.line, c.configuration, o.parentage, o.term,
            CAST(o.two_j AS DOUBLE PRECISION) / 2 AS j, o.energy, o.energy_text, o.unit
        FROM termdb_base_observed o
            LEFT JOIN termdb_base_configurations c ON c.id = o.configuration_id;
CREATE VIEW termdb_coverage AS 
        SELECT u.source, u.ion, c.configuration, CAST(u.two_j AS DOUBLE PRECISION) / 2 AS j,
            sum(u.n_found) AS n_found, max(u.n_levels) AS n_levels
        FROM (
            SELECT source, ion, configuration_id, two_j,
                1 AS n_found, CAST(0 AS NUMERIC) AS n_levels
            FROM termdb_base_observed WHERE two_j IS NOT NULL
            UNION ALL
            SELECT d.source, d.ion, d.configuration_id, v.two_j, 0, CAST(v.n_levels AS NUMERIC)
            FROM (SELECT DISTINCT source, ion, configuration_id FROM termdb_base_observed) d
                JOIN termdb_base_configurations k ON k.id = d.configuration_id
                JOIN termdb_base_levels v ON v.pattern_id = k.pattern_id
        ) u JOIN termdb_base_configurations c ON c.id = u.configuration_id
        GROUP BY u.source, u.ion, c.configuration, u.two_j;
CREATE VIEW termdb_energies AS 
        SELECT o.source, o.ion, o.line, c.configuration, o.standard_parentage AS parentage,
            o.standard_term AS term, CAST(o.two_j AS DOUBLE PRECISION) / 2 AS j, o.parity,
            o.energy_cm, o.uncertainty_cm, o.origin, o.unknown_offset, o.doubtful, o.extra
        FROM termdb_base_observed o
            LEFT JOIN termdb_base_configurations c ON c.id = o.configuration_id;
CREATE VIEW termdb_history AS 
        SELECT source, ion, version, action, n_levels, file, sha256, message, changed_by, changed_at
        FROM termdb_base_history;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('termdb_base_patterns',4);
INSERT INTO "sqlite_sequence" VALUES('termdb_base_configurations',4);
COMMIT;
