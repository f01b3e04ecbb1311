BEGIN TRANSACTION;
CREATE TABLE exdate_actions (
	id TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	step TEXT NOT NULL, 
	underlying TEXT NOT NULL, 
	new_underlying TEXT NOT NULL, 
	ex_date TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (id, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_actions" VALUES('111/2022',1,'announced','AGL','AGL','2022-03-17',3,4);
INSERT INTO "exdate_actions" VALUES('111/2022',2,'amended','AGL','AGL','2022-03-16',4,5);
INSERT INTO "exdate_actions" VALUES('111/2022',3,'applied','AGL','AGL','2022-03-16',5,6);
INSERT INTO "exdate_actions" VALUES('111/2022',4,'reversed','AGL','AGL','2022-03-16',6,7);
INSERT INTO "exdate_actions" VALUES('111/2022',5,'applied','AGL','AGL','2022-03-16',7,140737488355327);
INSERT INTO "exdate_actions" VALUES('C',1,'announced','BHG','BHG','2022-03-16',13,14);
INSERT INTO "exdate_actions" VALUES('C',2,'applied','BHG','BHG','2022-03-16',14,140737488355327);
INSERT INTO "exdate_actions" VALUES('I',1,'announced','BHG','BHG','2022-03-17',15,16);
INSERT INTO "exdate_actions" VALUES('I',2,'applied','BHG','BHG','2022-03-17',16,140737488355327);
INSERT INTO "exdate_actions" VALUES('K',1,'announced','BSK1','','2022-03-18',27,28);
INSERT INTO "exdate_actions" VALUES('K',2,'applied','BSK1','','2022-03-18',28,140737488355327);
INSERT INTO "exdate_actions" VALUES('M',1,'announced','BHG','BHH','2022-03-18',21,22);
INSERT INTO "exdate_actions" VALUES('M',2,'applied','BHG','BHH','2022-03-18',22,140737488355327);
INSERT INTO "exdate_actions" VALUES('N',1,'announced','BHH','BHI','2022-03-18',23,24);
INSERT INTO "exdate_actions" VALUES('N',2,'applied','BHH','BHI','2022-03-18',24,140737488355327);
INSERT INTO "exdate_actions" VALUES('O',1,'announced','BHG','BHG','2022-03-17',19,20);
INSERT INTO "exdate_actions" VALUES('O',2,'applied','BHG','BHG','2022-03-17',20,140737488355327);
INSERT INTO "exdate_actions" VALUES('R',1,'announced','BHG','BHG','2022-03-17',17,18);
INSERT INTO "exdate_actions" VALUES('R',2,'applied','BHG','BHG','2022-03-17',18,140737488355327);
INSERT INTO "exdate_actions" VALUES('S',1,'announced','BHG','BHG','2022-03-16',11,12);
INSERT INTO "exdate_actions" VALUES('S',2,'applied','BHG','BHG','2022-03-16',12,140737488355327);
INSERT INTO "exdate_actions" VALUES('U',1,'announced','BHI','BSK1','2022-03-18',25,26);
INSERT INTO "exdate_actions" VALUES('U',2,'applied','BHI','BSK1','2022-03-18',26,140737488355327);
CREATE TABLE exdate_events (
	id INTEGER NOT NULL, 
	originator_id TEXT NOT NULL, 
	originator_version INTEGER NOT NULL, 
	topic TEXT NOT NULL, 
	state TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "exdate_events" VALUES(1,'membership:A:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"A","member":"M1","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(2,'membership:B:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"B","member":"M2","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(3,'membership:C:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"C","member":"M1","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(4,'price:15JUN22 AGL PHY:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"15JUN22 AGL PHY","price":"779","size":"100"}}');
INSERT INTO "exdate_events" VALUES(5,'position:007:15JUN22 BHG PHY 500P',1,'exdate.position.traded','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHG PHY 500P","date":"2022-03-15","quantity":-9,"price":"779","reference":"T4"}');
INSERT INTO "exdate_events" VALUES(6,'position:A:15JUN22 AGL PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":100,"price":"779","reference":"T1"}');
INSERT INTO "exdate_events" VALUES(7,'position:A:15JUN22 AGL PHY',2,'exdate.position.traded','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":7,"price":"779","reference":"T3"}');
INSERT INTO "exdate_events" VALUES(8,'position:A:15JUN22 AGL PHY 777C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":40,"price":"41.25","reference":"T2"}');
INSERT INTO "exdate_events" VALUES(9,'position:B:15JUN22 AGL PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-100,"price":"779","reference":"T1"}');
INSERT INTO "exdate_events" VALUES(10,'position:B:15JUN22 AGL PHY',2,'exdate.position.traded','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-7,"price":"779","reference":"T3"}');
INSERT INTO "exdate_events" VALUES(11,'position:B:15JUN22 AGL PHY 777C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":-40,"price":"41.25","reference":"T2"}');
INSERT INTO "exdate_events" VALUES(12,'position:D:15JUN22 BHG PHY',1,'exdate.position.brought_in','{"schema":1,"version":1,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-14","quantity":-15,"price":"512.5","reference":"D/15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(13,'position:Zoë:15JUN22 BHG PHY 500P',1,'exdate.position.traded','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHG PHY 500P","date":"2022-03-15","quantity":9,"price":"779","reference":"T4"}');
INSERT INTO "exdate_events" VALUES(14,'commits',1,'exdate.commit.sealed','{"schema":1,"version":1,"time":"2026-12-21T08:00:00Z","actor":"ops","reason":null,"command":"record","files":[],"hash":"a22d39b171cf3c563d3d652e005ce890a0a129d7e6b6bac6915f8a5106054cd2"}');
INSERT INTO "exdate_events" VALUES(15,'position:007:15JUN22 BHG PHY',1,'exdate.position.delivered','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHG PHY","date":"2022-03-15","quantity":2,"price":"500","reference":"E2","counterpart":"15JUN22 BHG PHY 500P"}');
INSERT INTO "exdate_events" VALUES(16,'position:007:15JUN22 BHG PHY 500P',2,'exdate.position.assigned','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHG PHY 500P","date":"2022-03-15","quantity":2,"price":"0","reference":"E2","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(17,'position:A:15JUN22 AGL PHY',3,'exdate.position.transferred_out','{"schema":1,"version":3,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-5,"price":null,"reference":"X1","counterpart":"C"}');
INSERT INTO "exdate_events" VALUES(18,'position:C:15JUN22 AGL PHY',1,'exdate.position.transferred_in','{"schema":1,"version":1,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":5,"price":null,"reference":"X1","counterpart":"A"}');
INSERT INTO "exdate_events" VALUES(19,'position:Zoë:15JUN22 BHG PHY',1,'exdate.position.delivered','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHG PHY","date":"2022-03-15","quantity":-2,"price":"500","reference":"E1","counterpart":"15JUN22 BHG PHY 500P"}');
INSERT INTO "exdate_events" VALUES(20,'position:Zoë:15JUN22 BHG PHY 500P',2,'exdate.position.exercised','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHG PHY 500P","date":"2022-03-15","quantity":-2,"price":"0","reference":"E1","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(21,'commits',2,'exdate.commit.sealed','{"schema":1,"version":2,"time":"2026-12-21T08:01:00Z","actor":"ops","reason":null,"command":"record","files":[],"hash":"926030540871736f3c87d46d2a91122b286cd2010ff4ef353663772592140337"}');
INSERT INTO "exdate_events" VALUES(22,'action:111/2022',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-17","ldt":"2022-03-16","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(23,'commits',3,'exdate.commit.sealed','{"schema":1,"version":3,"time":"2026-12-21T08:02:00Z","actor":"ops","reason":null,"command":"announce 111/2022","files":[],"hash":"05cb30e13d3eb57fcb1c4c0fbd4b9dcc9e9cca3757e807b085eebe2b89548e30"}');
INSERT INTO "exdate_events" VALUES(24,'action:111/2022',2,'exdate.action.amended','{"schema":1,"version":2,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY","15JUN22 AGL PHY 777C","16MAR23 AGL CSH CFD RODI"],"warnings":[]}}}');
INSERT INTO "exdate_events" VALUES(25,'commits',4,'exdate.commit.sealed','{"schema":1,"version":4,"time":"2026-12-21T08:03:00Z","actor":"ops","reason":"amended from notice.txt","command":"announce 111/2022 --amend","files":[{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9"}],"hash":"fe89ff3b560f1dc712052479c8f6481d566f72d0b785b076eabde0e1e58cdc70"}');
INSERT INTO "exdate_events" VALUES(26,'action:111/2022',3,'exdate.action.applied','{"schema":1,"version":3,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY","15JUN22 AGL PHY 777C","16MAR23 AGL CSH CFD RODI"],"warnings":[]}},"inputs":{"close":"100","fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":"82.3","adjusted":"74.8","computed_factor":"1.100267","computed_strike_factor":"0.90887","factor":"1.100267","strike_factor":"0.90887"},"insisted":true}');
INSERT INTO "exdate_events" VALUES(27,'position:A:15JUN22 AGL PHY',4,'exdate.position.contracts_added','{"schema":1,"version":4,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":10,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(28,'position:A:15JUN22 AGL PHY 706.19C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY 706.19C","date":"2022-03-16","quantity":44,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(29,'position:A:15JUN22 AGL PHY 777C',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 706.19C"}');
INSERT INTO "exdate_events" VALUES(30,'position:B:15JUN22 AGL PHY',3,'exdate.position.contracts_added','{"schema":1,"version":3,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-11,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(31,'position:B:15JUN22 AGL PHY 706.19C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY 706.19C","date":"2022-03-16","quantity":-44,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(32,'position:B:15JUN22 AGL PHY 777C',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 706.19C"}');
INSERT INTO "exdate_events" VALUES(33,'position:C:15JUN22 AGL PHY',2,'exdate.position.contracts_added','{"schema":1,"version":2,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":1,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(34,'commits',5,'exdate.commit.sealed','{"schema":1,"version":5,"time":"2026-12-21T08:04:00Z","actor":"ops","reason":null,"command":"apply 111/2022","files":[],"hash":"2a7ef0394dcf8cf2a7479b804dbbde00cb5668509c3e7f9acefbafbd71af0825"}');
INSERT INTO "exdate_events" VALUES(35,'action:111/2022',4,'exdate.action.reversed','{"schema":1,"version":4,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY","15JUN22 AGL PHY 777C","16MAR23 AGL CSH CFD RODI"],"warnings":[]}}}');
INSERT INTO "exdate_events" VALUES(36,'position:A:15JUN22 AGL PHY',5,'exdate.position.reversed','{"schema":1,"version":5,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-10,"price":"0","reference":"111/2022","undoes":4}');
INSERT INTO "exdate_events" VALUES(37,'position:A:15JUN22 AGL PHY 706.19C',2,'exdate.position.reversed','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY 706.19C","date":"2022-03-16","quantity":-44,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":1}');
INSERT INTO "exdate_events" VALUES(38,'position:A:15JUN22 AGL PHY 777C',3,'exdate.position.reversed','{"schema":1,"version":3,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 706.19C","undoes":2}');
INSERT INTO "exdate_events" VALUES(39,'position:B:15JUN22 AGL PHY',4,'exdate.position.reversed','{"schema":1,"version":4,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":11,"price":"0","reference":"111/2022","undoes":3}');
INSERT INTO "exdate_events" VALUES(40,'position:B:15JUN22 AGL PHY 706.19C',2,'exdate.position.reversed','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY 706.19C","date":"2022-03-16","quantity":44,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":1}');
INSERT INTO "exdate_events" VALUES(41,'position:B:15JUN22 AGL PHY 777C',3,'exdate.position.reversed','{"schema":1,"version":3,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 706.19C","undoes":2}');
INSERT INTO "exdate_events" VALUES(42,'position:C:15JUN22 AGL PHY',3,'exdate.position.reversed','{"schema":1,"version":3,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-1,"price":"0","reference":"111/2022","undoes":2}');
INSERT INTO "exdate_events" VALUES(43,'commits',6,'exdate.commit.sealed','{"schema":1,"version":6,"time":"2026-12-21T08:05:00Z","actor":"supervisor","reason":"wrong close","command":"reverse 111/2022","files":[],"hash":"126f893448081811b54f8cf8aa630a6b129c86bc200abf7c3b433a639a5ca218"}');
INSERT INTO "exdate_events" VALUES(44,'action:111/2022',5,'exdate.action.applied','{"schema":1,"version":5,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY","15JUN22 AGL PHY 777C","16MAR23 AGL CSH CFD RODI"],"warnings":[]}},"inputs":{"close":"779","fx":null,"factor":null,"strike_factor":null,"allocation":"member"},"working":{"spot":"761.3","adjusted":"753.8","computed_factor":"1.00995","computed_strike_factor":"0.99015","factor":"1.00995","strike_factor":"0.99015"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(45,'position:A:15JUN22 AGL PHY',6,'exdate.position.contracts_added','{"schema":1,"version":6,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":1,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(46,'position:A:15JUN22 AGL PHY 769.35C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(47,'position:A:15JUN22 AGL PHY 777C',4,'exdate.position.closed_out','{"schema":1,"version":4,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(48,'position:B:15JUN22 AGL PHY',5,'exdate.position.contracts_added','{"schema":1,"version":5,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-1,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(49,'position:B:15JUN22 AGL PHY 769.35C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(50,'position:B:15JUN22 AGL PHY 777C',4,'exdate.position.closed_out','{"schema":1,"version":4,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(51,'commits',7,'exdate.commit.sealed','{"schema":1,"version":7,"time":"2026-12-21T08:06:00Z","actor":"ops","reason":null,"command":"apply 111/2022","files":[],"hash":"a161ed2194db306d30a80917ed2a2026aece63eccaebf0d534115f164db678c3"}');
INSERT INTO "exdate_events" VALUES(52,'position:A:15JUN22 AGL PHY 777C',5,'exdate.position.traded','{"schema":1,"version":5,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":10,"price":"779","reference":"T5"}');
INSERT INTO "exdate_events" VALUES(53,'position:B:15JUN22 AGL PHY 777C',5,'exdate.position.traded','{"schema":1,"version":5,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":-10,"price":"779","reference":"T5"}');
INSERT INTO "exdate_events" VALUES(54,'position:A:15JUN22 AGL PHY 769.35C',2,'exdate.position.restated','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":1}');
INSERT INTO "exdate_events" VALUES(55,'position:A:15JUN22 AGL PHY 769.35C',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":50,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(56,'position:A:15JUN22 AGL PHY 777C',6,'exdate.position.restated','{"schema":1,"version":6,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C","undoes":4}');
INSERT INTO "exdate_events" VALUES(57,'position:A:15JUN22 AGL PHY 777C',7,'exdate.position.closed_out','{"schema":1,"version":7,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-50,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(58,'position:B:15JUN22 AGL PHY 769.35C',2,'exdate.position.restated','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":1}');
INSERT INTO "exdate_events" VALUES(59,'position:B:15JUN22 AGL PHY 769.35C',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":-50,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(60,'position:B:15JUN22 AGL PHY 777C',6,'exdate.position.restated','{"schema":1,"version":6,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C","undoes":4}');
INSERT INTO "exdate_events" VALUES(61,'position:B:15JUN22 AGL PHY 777C',7,'exdate.position.closed_out','{"schema":1,"version":7,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":50,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(62,'commits',8,'exdate.commit.sealed','{"schema":1,"version":8,"time":"2026-12-21T08:07:00Z","actor":"ops","reason":"late","command":"record","files":[],"hash":"26d8b4a15e1806716c7a4c14b2bc190a5bf1faf6ec1e2ea9a9c98f8ca2b88ec5"}');
INSERT INTO "exdate_events" VALUES(63,'position:A:15JUN22 AGL PHY 777C',8,'exdate.position.amended','{"schema":1,"version":8,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":-10,"price":"779","reference":"T5","undoes":5}');
INSERT INTO "exdate_events" VALUES(64,'position:A:15JUN22 AGL PHY 777C',9,'exdate.position.traded','{"schema":1,"version":9,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":20,"price":"779","reference":"T5"}');
INSERT INTO "exdate_events" VALUES(65,'position:B:15JUN22 AGL PHY 777C',8,'exdate.position.amended','{"schema":1,"version":8,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":10,"price":"779","reference":"T5","undoes":5}');
INSERT INTO "exdate_events" VALUES(66,'position:B:15JUN22 AGL PHY 777C',9,'exdate.position.traded','{"schema":1,"version":9,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":-20,"price":"779","reference":"T5"}');
INSERT INTO "exdate_events" VALUES(67,'position:A:15JUN22 AGL PHY 769.35C',4,'exdate.position.restated','{"schema":1,"version":4,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":-50,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":3}');
INSERT INTO "exdate_events" VALUES(68,'position:A:15JUN22 AGL PHY 769.35C',5,'exdate.position.reopened','{"schema":1,"version":5,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":61,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(69,'position:A:15JUN22 AGL PHY 777C',10,'exdate.position.restated','{"schema":1,"version":10,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":50,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C","undoes":7}');
INSERT INTO "exdate_events" VALUES(70,'position:A:15JUN22 AGL PHY 777C',11,'exdate.position.closed_out','{"schema":1,"version":11,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-60,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(71,'position:B:15JUN22 AGL PHY 769.35C',4,'exdate.position.restated','{"schema":1,"version":4,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":50,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":3}');
INSERT INTO "exdate_events" VALUES(72,'position:B:15JUN22 AGL PHY 769.35C',5,'exdate.position.reopened','{"schema":1,"version":5,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":-61,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(73,'position:B:15JUN22 AGL PHY 777C',10,'exdate.position.restated','{"schema":1,"version":10,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-50,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C","undoes":7}');
INSERT INTO "exdate_events" VALUES(74,'position:B:15JUN22 AGL PHY 777C',11,'exdate.position.closed_out','{"schema":1,"version":11,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":60,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(75,'commits',9,'exdate.commit.sealed','{"schema":1,"version":9,"time":"2026-12-21T08:08:00Z","actor":"ops","reason":"amended","command":"record --amend","files":[],"hash":"f9e95db44be1495c71fabc932323449dfa3e8ed404fb03f6f27e2f0f15156e8c"}');
INSERT INTO "exdate_events" VALUES(76,'position:A:15JUN22 AGL PHY',7,'exdate.position.cancelled','{"schema":1,"version":7,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-7,"price":"779","reference":"T3","undoes":2}');
INSERT INTO "exdate_events" VALUES(77,'position:B:15JUN22 AGL PHY',6,'exdate.position.cancelled','{"schema":1,"version":6,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":7,"price":"779","reference":"T3","undoes":2}');
INSERT INTO "exdate_events" VALUES(78,'commits',10,'exdate.commit.sealed','{"schema":1,"version":10,"time":"2026-12-21T08:09:00Z","actor":"ops","reason":"booked twice","command":"cancel T3","files":[],"hash":"3f398d5633f7a12791e07ee8b87281644f02a615ee796d2f9b48ee7fc1452e7f"}');
INSERT INTO "exdate_events" VALUES(79,'action:S',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"S","kind":"subdivision","underlying":"BHG","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"3","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{"500":"166.65"}},"document":null}}');
INSERT INTO "exdate_events" VALUES(80,'commits',11,'exdate.commit.sealed','{"schema":1,"version":11,"time":"2026-12-21T08:10:00Z","actor":"ops","reason":null,"command":"announce S","files":[],"hash":"5cc53bfa2844f9e1d56d3a732cc5a216d201659a6425d3e71b7ff2d50cb3f323"}');
INSERT INTO "exdate_events" VALUES(81,'action:S',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"S","kind":"subdivision","underlying":"BHG","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"3","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{"500":"166.65"}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"balanced"},"working":{"spot":null,"adjusted":null,"computed_factor":"3","computed_strike_factor":"1/3","factor":"3","strike_factor":"1/3"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(82,'position:007:15JUN22 BHG PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":-2,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(83,'position:007:15JUN22 BHG PHY',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"007","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":6,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(84,'position:007:15JUN22 BHG PHY 166.65P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHG PHY 166.65P","date":"2022-03-16","quantity":-21,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY 500P"}');
INSERT INTO "exdate_events" VALUES(85,'position:007:15JUN22 BHG PHY 500P',3,'exdate.position.closed_out','{"schema":1,"version":3,"account":"007","contract":"15JUN22 BHG PHY 500P","date":"2022-03-16","quantity":7,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY 166.65P"}');
INSERT INTO "exdate_events" VALUES(86,'position:D:15JUN22 BHG PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":15,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(87,'position:D:15JUN22 BHG PHY',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":-45,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(88,'position:Zoë:15JUN22 BHG PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":2,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(89,'position:Zoë:15JUN22 BHG PHY',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"Zoë","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":-6,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(90,'position:Zoë:15JUN22 BHG PHY 166.65P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHG PHY 166.65P","date":"2022-03-16","quantity":21,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY 500P"}');
INSERT INTO "exdate_events" VALUES(91,'position:Zoë:15JUN22 BHG PHY 500P',3,'exdate.position.closed_out','{"schema":1,"version":3,"account":"Zoë","contract":"15JUN22 BHG PHY 500P","date":"2022-03-16","quantity":-7,"price":"0","reference":"S","counterpart":"15JUN22 BHG PHY 166.65P"}');
INSERT INTO "exdate_events" VALUES(92,'commits',12,'exdate.commit.sealed','{"schema":1,"version":12,"time":"2026-12-21T08:11:00Z","actor":"ops","reason":null,"command":"apply S","files":[],"hash":"e23ad80903830b668327f4ec8f97078706f253f56b7e74c6136313bfa764151f"}');
INSERT INTO "exdate_events" VALUES(93,'action:C',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"C","kind":"consolidation","underlying":"BHG","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"7","source":"10","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(94,'commits',13,'exdate.commit.sealed','{"schema":1,"version":13,"time":"2026-12-21T08:12:00Z","actor":"ops","reason":null,"command":"announce C","files":[],"hash":"06a6de703d59ee8b1198166261002305b8d81dbcb99525829f3042f4aa961df5"}');
INSERT INTO "exdate_events" VALUES(95,'action:C',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"C","kind":"consolidation","underlying":"BHG","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"7","source":"10","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"0.7","computed_strike_factor":"10/7","factor":"0.7","strike_factor":"10/7"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(96,'position:007:15JUN22 BHG PHY',4,'exdate.position.closed_out','{"schema":1,"version":4,"account":"007","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":-6,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(97,'position:007:15JUN22 BHG PHY',5,'exdate.position.reopened','{"schema":1,"version":5,"account":"007","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":4,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(98,'position:007:15JUN22 BHG PHY 166.65P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHG PHY 166.65P","date":"2022-03-16","quantity":21,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY 238.07P"}');
INSERT INTO "exdate_events" VALUES(99,'position:007:15JUN22 BHG PHY 238.07P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHG PHY 238.07P","date":"2022-03-16","quantity":-15,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY 166.65P"}');
INSERT INTO "exdate_events" VALUES(100,'position:D:15JUN22 BHG PHY',4,'exdate.position.closed_out','{"schema":1,"version":4,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":45,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(101,'position:D:15JUN22 BHG PHY',5,'exdate.position.reopened','{"schema":1,"version":5,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":-32,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(102,'position:Zoë:15JUN22 BHG PHY',4,'exdate.position.closed_out','{"schema":1,"version":4,"account":"Zoë","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":6,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(103,'position:Zoë:15JUN22 BHG PHY',5,'exdate.position.reopened','{"schema":1,"version":5,"account":"Zoë","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":-4,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(104,'position:Zoë:15JUN22 BHG PHY 166.65P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHG PHY 166.65P","date":"2022-03-16","quantity":-21,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY 238.07P"}');
INSERT INTO "exdate_events" VALUES(105,'position:Zoë:15JUN22 BHG PHY 238.07P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHG PHY 238.07P","date":"2022-03-16","quantity":15,"price":"0","reference":"C","counterpart":"15JUN22 BHG PHY 166.65P"}');
INSERT INTO "exdate_events" VALUES(106,'commits',14,'exdate.commit.sealed','{"schema":1,"version":14,"time":"2026-12-21T08:13:00Z","actor":"ops","reason":null,"command":"apply C","files":[],"hash":"2d3b4739b339a030817784c07de8b8ada330af16fcba8d1476f8ee5895eb1699"}');
INSERT INTO "exdate_events" VALUES(107,'action:I',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"I","kind":"capitalisation_issue","underlying":"BHG","ex_date":"2022-03-17","ldt":"2022-03-16","new":"1","held":"4","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(108,'commits',15,'exdate.commit.sealed','{"schema":1,"version":15,"time":"2026-12-21T08:14:00Z","actor":"ops","reason":null,"command":"announce I","files":[],"hash":"d55e2a5e9ba2710b2e146ab547b6b8da1ad32844a2e1db8f9384482ae0082203"}');
INSERT INTO "exdate_events" VALUES(109,'action:I',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"I","kind":"capitalisation_issue","underlying":"BHG","ex_date":"2022-03-17","ldt":"2022-03-16","new":"1","held":"4","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"1.25","computed_strike_factor":"0.8","factor":"1.25","strike_factor":"0.8"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(110,'position:007:15JUN22 BHG PHY',6,'exdate.position.contracts_added','{"schema":1,"version":6,"account":"007","contract":"15JUN22 BHG PHY","date":"2022-03-17","quantity":1,"price":"0","reference":"I"}');
INSERT INTO "exdate_events" VALUES(111,'position:007:15JUN22 BHG PHY 190.46P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHG PHY 190.46P","date":"2022-03-17","quantity":-19,"price":"0","reference":"I","counterpart":"15JUN22 BHG PHY 238.07P"}');
INSERT INTO "exdate_events" VALUES(112,'position:007:15JUN22 BHG PHY 238.07P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHG PHY 238.07P","date":"2022-03-17","quantity":15,"price":"0","reference":"I","counterpart":"15JUN22 BHG PHY 190.46P"}');
INSERT INTO "exdate_events" VALUES(113,'position:D:15JUN22 BHG PHY',6,'exdate.position.contracts_added','{"schema":1,"version":6,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-17","quantity":-8,"price":"0","reference":"I"}');
INSERT INTO "exdate_events" VALUES(114,'position:Zoë:15JUN22 BHG PHY',6,'exdate.position.contracts_added','{"schema":1,"version":6,"account":"Zoë","contract":"15JUN22 BHG PHY","date":"2022-03-17","quantity":-1,"price":"0","reference":"I"}');
INSERT INTO "exdate_events" VALUES(115,'position:Zoë:15JUN22 BHG PHY 190.46P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHG PHY 190.46P","date":"2022-03-17","quantity":19,"price":"0","reference":"I","counterpart":"15JUN22 BHG PHY 238.07P"}');
INSERT INTO "exdate_events" VALUES(116,'position:Zoë:15JUN22 BHG PHY 238.07P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHG PHY 238.07P","date":"2022-03-17","quantity":-15,"price":"0","reference":"I","counterpart":"15JUN22 BHG PHY 190.46P"}');
INSERT INTO "exdate_events" VALUES(117,'commits',16,'exdate.commit.sealed','{"schema":1,"version":16,"time":"2026-12-21T08:15:00Z","actor":"ops","reason":null,"command":"apply I","files":[],"hash":"5b1c0f8047ee0ba4f1ffed07e96f7e8258c8c52bbe1723d5411a4903c6b9b88c"}');
INSERT INTO "exdate_events" VALUES(118,'action:R',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"R","kind":"capital_reduction","underlying":"BHG","ex_date":"2022-03-17","ldt":"2022-03-16","cash_dividend":"0","currency":"USD","amount":"0.63","rounding":{"price":"exact","factor":6,"strike_factor":8,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(119,'commits',17,'exdate.commit.sealed','{"schema":1,"version":17,"time":"2026-12-21T08:16:00Z","actor":"ops","reason":null,"command":"announce R","files":[],"hash":"7c9f1b7b5f031079424999ef5ec7bfb009d6c51f8b2b66797a0e4331d1f7355c"}');
INSERT INTO "exdate_events" VALUES(120,'action:R',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"R","kind":"capital_reduction","underlying":"BHG","ex_date":"2022-03-17","ldt":"2022-03-16","cash_dividend":"0","currency":"USD","amount":"0.63","rounding":{"price":"exact","factor":6,"strike_factor":8,"strike":2},"strikes":{}},"document":null},"inputs":{"close":"240","fx":"15.8415","factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":"240","adjusted":"230.019855","computed_factor":"1.043388","computed_strike_factor":"0.95841606","factor":"1.043388","strike_factor":"0.95841606"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(121,'position:007:15JUN22 BHG PHY 182.54P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHG PHY 182.54P","date":"2022-03-17","quantity":-20,"price":"0","reference":"R","counterpart":"15JUN22 BHG PHY 190.46P"}');
INSERT INTO "exdate_events" VALUES(122,'position:007:15JUN22 BHG PHY 190.46P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHG PHY 190.46P","date":"2022-03-17","quantity":19,"price":"0","reference":"R","counterpart":"15JUN22 BHG PHY 182.54P"}');
INSERT INTO "exdate_events" VALUES(123,'position:D:15JUN22 BHG PHY',7,'exdate.position.contracts_added','{"schema":1,"version":7,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-17","quantity":-2,"price":"0","reference":"R"}');
INSERT INTO "exdate_events" VALUES(124,'position:Zoë:15JUN22 BHG PHY 182.54P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHG PHY 182.54P","date":"2022-03-17","quantity":20,"price":"0","reference":"R","counterpart":"15JUN22 BHG PHY 190.46P"}');
INSERT INTO "exdate_events" VALUES(125,'position:Zoë:15JUN22 BHG PHY 190.46P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHG PHY 190.46P","date":"2022-03-17","quantity":-19,"price":"0","reference":"R","counterpart":"15JUN22 BHG PHY 182.54P"}');
INSERT INTO "exdate_events" VALUES(126,'commits',18,'exdate.commit.sealed','{"schema":1,"version":18,"time":"2026-12-21T08:17:00Z","actor":"ops","reason":null,"command":"apply R","files":[],"hash":"b1256a4cec56ea6b7b643ba1bea9321ff8321dfb059933456886c09574afca11"}');
INSERT INTO "exdate_events" VALUES(127,'action:O',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"O","kind":"rights_issue","underlying":"BHG","ex_date":"2022-03-17","ldt":"2022-03-16","new":"4","held":"11","price":"100","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(128,'commits',19,'exdate.commit.sealed','{"schema":1,"version":19,"time":"2026-12-21T08:18:00Z","actor":"ops","reason":null,"command":"announce O","files":[],"hash":"7e342fcad22cffcc1fab8498a94b3427a22fb43d77fd2c21ede6e7ae91a28462"}');
INSERT INTO "exdate_events" VALUES(129,'action:O',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"O","kind":"rights_issue","underlying":"BHG","ex_date":"2022-03-17","ldt":"2022-03-16","new":"4","held":"11","price":"100","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":"230","fx":null,"factor":"1.2","strike_factor":null,"allocation":"nearest"},"working":{"spot":"230","adjusted":"195.33","computed_factor":"1.177494","computed_strike_factor":"0.84926","factor":"1.2","strike_factor":"0.83333"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(130,'position:007:15JUN22 BHG PHY',7,'exdate.position.contracts_added','{"schema":1,"version":7,"account":"007","contract":"15JUN22 BHG PHY","date":"2022-03-17","quantity":1,"price":"0","reference":"O"}');
INSERT INTO "exdate_events" VALUES(131,'position:007:15JUN22 BHG PHY 152.12P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHG PHY 152.12P","date":"2022-03-17","quantity":-24,"price":"0","reference":"O","counterpart":"15JUN22 BHG PHY 182.54P"}');
INSERT INTO "exdate_events" VALUES(132,'position:007:15JUN22 BHG PHY 182.54P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHG PHY 182.54P","date":"2022-03-17","quantity":20,"price":"0","reference":"O","counterpart":"15JUN22 BHG PHY 152.12P"}');
INSERT INTO "exdate_events" VALUES(133,'position:D:15JUN22 BHG PHY',8,'exdate.position.contracts_added','{"schema":1,"version":8,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-17","quantity":-8,"price":"0","reference":"O"}');
INSERT INTO "exdate_events" VALUES(134,'position:Zoë:15JUN22 BHG PHY',7,'exdate.position.contracts_added','{"schema":1,"version":7,"account":"Zoë","contract":"15JUN22 BHG PHY","date":"2022-03-17","quantity":-1,"price":"0","reference":"O"}');
INSERT INTO "exdate_events" VALUES(135,'position:Zoë:15JUN22 BHG PHY 152.12P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHG PHY 152.12P","date":"2022-03-17","quantity":24,"price":"0","reference":"O","counterpart":"15JUN22 BHG PHY 182.54P"}');
INSERT INTO "exdate_events" VALUES(136,'position:Zoë:15JUN22 BHG PHY 182.54P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHG PHY 182.54P","date":"2022-03-17","quantity":-20,"price":"0","reference":"O","counterpart":"15JUN22 BHG PHY 152.12P"}');
INSERT INTO "exdate_events" VALUES(137,'commits',20,'exdate.commit.sealed','{"schema":1,"version":20,"time":"2026-12-21T08:19:00Z","actor":"ops","reason":null,"command":"apply O","files":[],"hash":"872c1f7eab9ffd2bd02cfb3bf0db3a73ea8f6fd66fed8ed6f45a681b73972900"}');
INSERT INTO "exdate_events" VALUES(138,'action:M',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"M","kind":"merger","underlying":"BHG","ex_date":"2022-03-18","ldt":"2022-03-17","into":"BHH","resultant":"2","source":"3","cash":"5","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(139,'commits',21,'exdate.commit.sealed','{"schema":1,"version":21,"time":"2026-12-21T08:20:00Z","actor":"ops","reason":null,"command":"announce M","files":[],"hash":"06b76815ca93a410de8f34f16da502bea82aa5388b0b3ad65345a1d68d67d2f6"}');
INSERT INTO "exdate_events" VALUES(140,'action:M',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"M","kind":"merger","underlying":"BHG","ex_date":"2022-03-18","ldt":"2022-03-17","into":"BHH","resultant":"2","source":"3","cash":"5","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":"0.75","strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":null,"computed_strike_factor":null,"factor":"0.75","strike_factor":"4/3"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(141,'position:007:15JUN22 BHG PHY',8,'exdate.position.closed_out','{"schema":1,"version":8,"account":"007","contract":"15JUN22 BHG PHY","date":"2022-03-18","quantity":-6,"price":"0","reference":"M","counterpart":"15JUN22 BHH PHY"}');
INSERT INTO "exdate_events" VALUES(142,'position:007:15JUN22 BHG PHY 152.12P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHG PHY 152.12P","date":"2022-03-18","quantity":24,"price":"0","reference":"M","counterpart":"15JUN22 BHH PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(143,'position:007:15JUN22 BHH PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHH PHY","date":"2022-03-18","quantity":5,"price":"0","reference":"M","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(144,'position:007:15JUN22 BHH PHY 202.83P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHH PHY 202.83P","date":"2022-03-18","quantity":-18,"price":"0","reference":"M","counterpart":"15JUN22 BHG PHY 152.12P"}');
INSERT INTO "exdate_events" VALUES(145,'position:D:15JUN22 BHG PHY',9,'exdate.position.closed_out','{"schema":1,"version":9,"account":"D","contract":"15JUN22 BHG PHY","date":"2022-03-18","quantity":50,"price":"0","reference":"M","counterpart":"15JUN22 BHH PHY"}');
INSERT INTO "exdate_events" VALUES(146,'position:D:15JUN22 BHH PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"D","contract":"15JUN22 BHH PHY","date":"2022-03-18","quantity":-38,"price":"0","reference":"M","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(147,'position:Zoë:15JUN22 BHG PHY',8,'exdate.position.closed_out','{"schema":1,"version":8,"account":"Zoë","contract":"15JUN22 BHG PHY","date":"2022-03-18","quantity":6,"price":"0","reference":"M","counterpart":"15JUN22 BHH PHY"}');
INSERT INTO "exdate_events" VALUES(148,'position:Zoë:15JUN22 BHG PHY 152.12P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHG PHY 152.12P","date":"2022-03-18","quantity":-24,"price":"0","reference":"M","counterpart":"15JUN22 BHH PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(149,'position:Zoë:15JUN22 BHH PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHH PHY","date":"2022-03-18","quantity":-5,"price":"0","reference":"M","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(150,'position:Zoë:15JUN22 BHH PHY 202.83P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHH PHY 202.83P","date":"2022-03-18","quantity":18,"price":"0","reference":"M","counterpart":"15JUN22 BHG PHY 152.12P"}');
INSERT INTO "exdate_events" VALUES(151,'commits',22,'exdate.commit.sealed','{"schema":1,"version":22,"time":"2026-12-21T08:21:00Z","actor":"ops","reason":null,"command":"apply M","files":[],"hash":"bfc03179cadf39b95d7e946526f10174144a2e15c4d306009f0a122d8ecfce87"}');
INSERT INTO "exdate_events" VALUES(152,'action:N',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"N","kind":"name_change","underlying":"BHH","ex_date":"2022-03-18","ldt":"2022-03-17","into":"BHI","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(153,'commits',23,'exdate.commit.sealed','{"schema":1,"version":23,"time":"2026-12-21T08:22:00Z","actor":"ops","reason":null,"command":"announce N","files":[],"hash":"82f22e45d7fcbd69380fecad3bfc70bab70fba6bd7b7a0501cf472b968b89434"}');
INSERT INTO "exdate_events" VALUES(154,'action:N',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"N","kind":"name_change","underlying":"BHH","ex_date":"2022-03-18","ldt":"2022-03-17","into":"BHI","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"1","computed_strike_factor":"1","factor":"1","strike_factor":"1"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(155,'position:007:15JUN22 BHH PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHH PHY","date":"2022-03-18","quantity":-5,"price":"0","reference":"N","counterpart":"15JUN22 BHI PHY"}');
INSERT INTO "exdate_events" VALUES(156,'position:007:15JUN22 BHH PHY 202.83P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHH PHY 202.83P","date":"2022-03-18","quantity":18,"price":"0","reference":"N","counterpart":"15JUN22 BHI PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(157,'position:007:15JUN22 BHI PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHI PHY","date":"2022-03-18","quantity":5,"price":"0","reference":"N","counterpart":"15JUN22 BHH PHY"}');
INSERT INTO "exdate_events" VALUES(158,'position:007:15JUN22 BHI PHY 202.83P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BHI PHY 202.83P","date":"2022-03-18","quantity":-18,"price":"0","reference":"N","counterpart":"15JUN22 BHH PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(159,'position:D:15JUN22 BHH PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"D","contract":"15JUN22 BHH PHY","date":"2022-03-18","quantity":38,"price":"0","reference":"N","counterpart":"15JUN22 BHI PHY"}');
INSERT INTO "exdate_events" VALUES(160,'position:D:15JUN22 BHI PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"D","contract":"15JUN22 BHI PHY","date":"2022-03-18","quantity":-38,"price":"0","reference":"N","counterpart":"15JUN22 BHH PHY"}');
INSERT INTO "exdate_events" VALUES(161,'position:Zoë:15JUN22 BHH PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHH PHY","date":"2022-03-18","quantity":5,"price":"0","reference":"N","counterpart":"15JUN22 BHI PHY"}');
INSERT INTO "exdate_events" VALUES(162,'position:Zoë:15JUN22 BHH PHY 202.83P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHH PHY 202.83P","date":"2022-03-18","quantity":-18,"price":"0","reference":"N","counterpart":"15JUN22 BHI PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(163,'position:Zoë:15JUN22 BHI PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHI PHY","date":"2022-03-18","quantity":-5,"price":"0","reference":"N","counterpart":"15JUN22 BHH PHY"}');
INSERT INTO "exdate_events" VALUES(164,'position:Zoë:15JUN22 BHI PHY 202.83P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BHI PHY 202.83P","date":"2022-03-18","quantity":18,"price":"0","reference":"N","counterpart":"15JUN22 BHH PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(165,'commits',24,'exdate.commit.sealed','{"schema":1,"version":24,"time":"2026-12-21T08:23:00Z","actor":"ops","reason":null,"command":"apply N","files":[],"hash":"7c3dcbd9de5c6dc01a887e39f83afc0204b97c02e9228ab231886ee86464a5b5"}');
INSERT INTO "exdate_events" VALUES(166,'action:U',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"U","kind":"unbundling","underlying":"BHI","ex_date":"2022-03-18","ldt":"2022-03-17","into":"BSK1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(167,'commits',25,'exdate.commit.sealed','{"schema":1,"version":25,"time":"2026-12-21T08:24:00Z","actor":"ops","reason":null,"command":"announce U","files":[],"hash":"3ffd87c3bbaceba4a46b8aa518248d97a34ef3461a17bdf77c0d4dfed1c539fc"}');
INSERT INTO "exdate_events" VALUES(168,'action:U',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"U","kind":"unbundling","underlying":"BHI","ex_date":"2022-03-18","ldt":"2022-03-17","into":"BSK1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"1","computed_strike_factor":"1","factor":"1","strike_factor":"1"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(169,'position:007:15JUN22 BHI PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHI PHY","date":"2022-03-18","quantity":-5,"price":"0","reference":"U","counterpart":"15JUN22 BSK1 PHY"}');
INSERT INTO "exdate_events" VALUES(170,'position:007:15JUN22 BHI PHY 202.83P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BHI PHY 202.83P","date":"2022-03-18","quantity":18,"price":"0","reference":"U","counterpart":"15JUN22 BSK1 PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(171,'position:007:15JUN22 BSK1 PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BSK1 PHY","date":"2022-03-18","quantity":5,"price":"0","reference":"U","counterpart":"15JUN22 BHI PHY"}');
INSERT INTO "exdate_events" VALUES(172,'position:007:15JUN22 BSK1 PHY 202.83P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"007","contract":"15JUN22 BSK1 PHY 202.83P","date":"2022-03-18","quantity":-18,"price":"0","reference":"U","counterpart":"15JUN22 BHI PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(173,'position:D:15JUN22 BHI PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"D","contract":"15JUN22 BHI PHY","date":"2022-03-18","quantity":38,"price":"0","reference":"U","counterpart":"15JUN22 BSK1 PHY"}');
INSERT INTO "exdate_events" VALUES(174,'position:D:15JUN22 BSK1 PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"D","contract":"15JUN22 BSK1 PHY","date":"2022-03-18","quantity":-38,"price":"0","reference":"U","counterpart":"15JUN22 BHI PHY"}');
INSERT INTO "exdate_events" VALUES(175,'position:Zoë:15JUN22 BHI PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHI PHY","date":"2022-03-18","quantity":5,"price":"0","reference":"U","counterpart":"15JUN22 BSK1 PHY"}');
INSERT INTO "exdate_events" VALUES(176,'position:Zoë:15JUN22 BHI PHY 202.83P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BHI PHY 202.83P","date":"2022-03-18","quantity":-18,"price":"0","reference":"U","counterpart":"15JUN22 BSK1 PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(177,'position:Zoë:15JUN22 BSK1 PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BSK1 PHY","date":"2022-03-18","quantity":-5,"price":"0","reference":"U","counterpart":"15JUN22 BHI PHY"}');
INSERT INTO "exdate_events" VALUES(178,'position:Zoë:15JUN22 BSK1 PHY 202.83P',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 BSK1 PHY 202.83P","date":"2022-03-18","quantity":18,"price":"0","reference":"U","counterpart":"15JUN22 BHI PHY 202.83P"}');
INSERT INTO "exdate_events" VALUES(179,'commits',26,'exdate.commit.sealed','{"schema":1,"version":26,"time":"2026-12-21T08:25:00Z","actor":"ops","reason":null,"command":"apply U","files":[],"hash":"238ebca3aac585124216e36fef6461d39c159a873af5845fbc8a9ec964fb2922"}');
INSERT INTO "exdate_events" VALUES(180,'action:K',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"K","kind":"takeover","underlying":"BSK1","ex_date":"2022-03-18","ldt":"2022-03-17","price":"150.5","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(181,'commits',27,'exdate.commit.sealed','{"schema":1,"version":27,"time":"2026-12-21T08:26:00Z","actor":"ops","reason":null,"command":"announce K","files":[],"hash":"9761eb46ea64596fcac5a185c68488d7e4f1c164692e0aa4f420bd7f0e77be3e"}');
INSERT INTO "exdate_events" VALUES(182,'action:K',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"K","kind":"takeover","underlying":"BSK1","ex_date":"2022-03-18","ldt":"2022-03-17","price":"150.5","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":null,"computed_strike_factor":null,"factor":null,"strike_factor":null},"insisted":false}');
INSERT INTO "exdate_events" VALUES(183,'position:007:15JUN22 BSK1 PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BSK1 PHY","date":"2022-03-18","quantity":-5,"price":"150.5","reference":"K"}');
INSERT INTO "exdate_events" VALUES(184,'position:007:15JUN22 BSK1 PHY 202.83P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"007","contract":"15JUN22 BSK1 PHY 202.83P","date":"2022-03-18","quantity":18,"price":"52.33","reference":"K"}');
INSERT INTO "exdate_events" VALUES(185,'position:D:15JUN22 BSK1 PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"D","contract":"15JUN22 BSK1 PHY","date":"2022-03-18","quantity":38,"price":"150.5","reference":"K"}');
INSERT INTO "exdate_events" VALUES(186,'position:Zoë:15JUN22 BSK1 PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BSK1 PHY","date":"2022-03-18","quantity":5,"price":"150.5","reference":"K"}');
INSERT INTO "exdate_events" VALUES(187,'position:Zoë:15JUN22 BSK1 PHY 202.83P',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 BSK1 PHY 202.83P","date":"2022-03-18","quantity":-18,"price":"52.33","reference":"K"}');
INSERT INTO "exdate_events" VALUES(188,'commits',28,'exdate.commit.sealed','{"schema":1,"version":28,"time":"2026-12-21T08:27:00Z","actor":"ops","reason":null,"command":"apply K","files":[],"hash":"9a3b5626cb0042471484b63f99f2edb6b8610e5c029ab0c87495e33a8eb63726"}');
INSERT INTO "exdate_events" VALUES(189,'expiries',1,'exdate.expiry.declared','{"schema":1,"version":1,"through":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(190,'position:A:15JUN22 AGL PHY',8,'exdate.position.expired','{"schema":1,"version":8,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-96,"price":null,"reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(191,'position:A:15JUN22 AGL PHY 769.35C',6,'exdate.position.expired','{"schema":1,"version":6,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-06-15","quantity":-61,"price":"0","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(192,'position:B:15JUN22 AGL PHY',7,'exdate.position.expired','{"schema":1,"version":7,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":101,"price":null,"reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(193,'position:B:15JUN22 AGL PHY 769.35C',6,'exdate.position.expired','{"schema":1,"version":6,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-06-15","quantity":61,"price":"0","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(194,'position:C:15JUN22 AGL PHY',4,'exdate.position.expired','{"schema":1,"version":4,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-5,"price":null,"reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(195,'commits',29,'exdate.commit.sealed','{"schema":1,"version":29,"time":"2026-12-21T08:29:00Z","actor":"ops","reason":null,"command":"expire 2022-06-15","files":[],"hash":"30d10f84405197106e3ef696834d233ac1a0b0feb727fae451e7887149eeb7b2"}');
INSERT INTO "exdate_events" VALUES(196,'price:15JUN22 AGL PHY:2022-06-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-06-15","contract":"15JUN22 AGL PHY","price":"690.1","size":null}}');
INSERT INTO "exdate_events" VALUES(197,'membership:C:2022-03-18',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"C","member":"M2","clearing_member":"CM","start":"2022-03-18"}}');
INSERT INTO "exdate_events" VALUES(198,'position:A:15JUN22 AGL PHY',9,'exdate.position.restated','{"schema":1,"version":9,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":96,"price":null,"reference":"2022-06-15","undoes":8}');
INSERT INTO "exdate_events" VALUES(199,'position:A:15JUN22 AGL PHY',10,'exdate.position.expired','{"schema":1,"version":10,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-96,"price":"690.1","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(200,'position:B:15JUN22 AGL PHY',8,'exdate.position.restated','{"schema":1,"version":8,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-101,"price":null,"reference":"2022-06-15","undoes":7}');
INSERT INTO "exdate_events" VALUES(201,'position:B:15JUN22 AGL PHY',9,'exdate.position.expired','{"schema":1,"version":9,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":101,"price":"690.1","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(202,'position:C:15JUN22 AGL PHY',5,'exdate.position.restated','{"schema":1,"version":5,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":5,"price":null,"reference":"2022-06-15","undoes":4}');
INSERT INTO "exdate_events" VALUES(203,'position:C:15JUN22 AGL PHY',6,'exdate.position.expired','{"schema":1,"version":6,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-5,"price":"690.1","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(204,'commits',30,'exdate.commit.sealed','{"schema":1,"version":30,"time":"2026-12-21T08:30:00Z","actor":"ops","reason":null,"command":"record","files":[],"hash":"dfb9c4faa2060e5509f950fb03ac272e15f0cde823c95e19f67d342ec70fe9cd"}');
CREATE TABLE exdate_expiries (
	version INTEGER NOT NULL, 
	through TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_expiries" VALUES(1,'2022-06-15',29,140737488355327);
CREATE TABLE exdate_head (
	format INTEGER NOT NULL, 
	commit_number INTEGER NOT NULL, 
	commit_hash TEXT NOT NULL, 
	commit_time TEXT
);
INSERT INTO "exdate_head" VALUES(1,30,'dfb9c4faa2060e5509f950fb03ac272e15f0cde823c95e19f67d342ec70fe9cd','2026-12-21T08:30:00+00:00');
CREATE TABLE exdate_memberships (
	account TEXT NOT NULL, 
	start TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	member TEXT NOT NULL, 
	clearing_member TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (account, start, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_memberships" VALUES('A','',1,'M1','CM',1,140737488355327);
INSERT INTO "exdate_memberships" VALUES('B','',1,'M2','CM',1,140737488355327);
INSERT INTO "exdate_memberships" VALUES('C','',1,'M1','CM',1,140737488355327);
INSERT INTO "exdate_memberships" VALUES('C','2022-03-18',1,'M2','CM',30,140737488355327);
CREATE TABLE exdate_movements (
	account TEXT NOT NULL, 
	contract TEXT NOT NULL, 
	date TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	cause TEXT NOT NULL, 
	quantity INTEGER NOT NULL, 
	price TEXT NOT NULL, 
	reference TEXT NOT NULL, 
	counterpart TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (account, contract, date, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY','2022-03-15',1,'delivered',2,'500','E2','15JUN22 BHG PHY 500P',2,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY','2022-03-16',2,'closed_out',-2,'0','S','15JUN22 BHG PHY',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY','2022-03-16',3,'reopened',6,'0','S','15JUN22 BHG PHY',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY','2022-03-16',4,'closed_out',-6,'0','C','15JUN22 BHG PHY',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY','2022-03-16',5,'reopened',4,'0','C','15JUN22 BHG PHY',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY','2022-03-17',6,'contracts_added',1,'0','I','',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY','2022-03-17',7,'contracts_added',1,'0','O','',20,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY','2022-03-18',8,'closed_out',-6,'0','M','15JUN22 BHH PHY',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 152.12P','2022-03-17',1,'reopened',-24,'0','O','15JUN22 BHG PHY 182.54P',20,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 152.12P','2022-03-18',2,'closed_out',24,'0','M','15JUN22 BHH PHY 202.83P',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 166.65P','2022-03-16',1,'reopened',-21,'0','S','15JUN22 BHG PHY 500P',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 166.65P','2022-03-16',2,'closed_out',21,'0','C','15JUN22 BHG PHY 238.07P',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 182.54P','2022-03-17',1,'reopened',-20,'0','R','15JUN22 BHG PHY 190.46P',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 182.54P','2022-03-17',2,'closed_out',20,'0','O','15JUN22 BHG PHY 152.12P',20,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 190.46P','2022-03-17',1,'reopened',-19,'0','I','15JUN22 BHG PHY 238.07P',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 190.46P','2022-03-17',2,'closed_out',19,'0','R','15JUN22 BHG PHY 182.54P',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 238.07P','2022-03-16',1,'reopened',-15,'0','C','15JUN22 BHG PHY 166.65P',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 238.07P','2022-03-17',2,'closed_out',15,'0','I','15JUN22 BHG PHY 190.46P',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 500P','2022-03-15',1,'traded',-9,'779','T4','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 500P','2022-03-15',2,'assigned',2,'0','E2','15JUN22 BHG PHY',2,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHG PHY 500P','2022-03-16',3,'closed_out',7,'0','S','15JUN22 BHG PHY 166.65P',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHH PHY','2022-03-18',1,'reopened',5,'0','M','15JUN22 BHG PHY',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHH PHY','2022-03-18',2,'closed_out',-5,'0','N','15JUN22 BHI PHY',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHH PHY 202.83P','2022-03-18',1,'reopened',-18,'0','M','15JUN22 BHG PHY 152.12P',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHH PHY 202.83P','2022-03-18',2,'closed_out',18,'0','N','15JUN22 BHI PHY 202.83P',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHI PHY','2022-03-18',1,'reopened',5,'0','N','15JUN22 BHH PHY',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHI PHY','2022-03-18',2,'closed_out',-5,'0','U','15JUN22 BSK1 PHY',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHI PHY 202.83P','2022-03-18',1,'reopened',-18,'0','N','15JUN22 BHH PHY 202.83P',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BHI PHY 202.83P','2022-03-18',2,'closed_out',18,'0','U','15JUN22 BSK1 PHY 202.83P',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BSK1 PHY','2022-03-18',1,'reopened',5,'0','U','15JUN22 BHI PHY',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BSK1 PHY','2022-03-18',2,'closed_out',-5,'150.5','K','',28,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BSK1 PHY 202.83P','2022-03-18',1,'reopened',-18,'0','U','15JUN22 BHI PHY 202.83P',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('007','15JUN22 BSK1 PHY 202.83P','2022-03-18',2,'closed_out',18,'52.33','K','',28,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',1,'traded',100,'779','T1','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',2,'traded',7,'779','T3','',1,10);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',3,'transferred_out',-5,'','X1','C',2,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',7,'cancelled',-7,'779','T3','',10,10);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-16',4,'contracts_added',10,'0','111/2022','',5,6);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-16',5,'reversed',-10,'0','111/2022','',6,6);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-16',6,'contracts_added',1,'0','111/2022','',7,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-06-15',8,'expired',-96,'','2022-06-15','',29,30);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-06-15',9,'restated',96,'','2022-06-15','',30,30);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-06-15',10,'expired',-96,'690.1','2022-06-15','',30,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 706.19C','2022-03-16',1,'reopened',44,'0','111/2022','15JUN22 AGL PHY 777C',5,6);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 706.19C','2022-03-16',2,'reversed',-44,'0','111/2022','15JUN22 AGL PHY 777C',6,6);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-03-16',1,'reopened',40,'0','111/2022','15JUN22 AGL PHY 777C',7,8);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-03-16',2,'restated',-40,'0','111/2022','15JUN22 AGL PHY 777C',8,8);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-03-16',3,'reopened',50,'0','111/2022','15JUN22 AGL PHY 777C',8,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-03-16',4,'restated',-50,'0','111/2022','15JUN22 AGL PHY 777C',9,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-03-16',5,'reopened',61,'0','111/2022','15JUN22 AGL PHY 777C',9,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-06-15',6,'expired',-61,'0','2022-06-15','',29,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-15',1,'traded',40,'41.25','T2','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-15',5,'traded',10,'779','T5','',8,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-15',8,'amended',-10,'779','T5','',9,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-15',9,'traded',20,'779','T5','',9,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',2,'closed_out',-40,'0','111/2022','15JUN22 AGL PHY 706.19C',5,6);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',3,'reversed',40,'0','111/2022','15JUN22 AGL PHY 706.19C',6,6);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',4,'closed_out',-40,'0','111/2022','15JUN22 AGL PHY 769.35C',7,8);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',6,'restated',40,'0','111/2022','15JUN22 AGL PHY 769.35C',8,8);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',7,'closed_out',-50,'0','111/2022','15JUN22 AGL PHY 769.35C',8,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',10,'restated',50,'0','111/2022','15JUN22 AGL PHY 769.35C',9,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',11,'closed_out',-60,'0','111/2022','15JUN22 AGL PHY 769.35C',9,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',1,'traded',-100,'779','T1','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',2,'traded',-7,'779','T3','',1,10);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',6,'cancelled',7,'779','T3','',10,10);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-16',3,'contracts_added',-11,'0','111/2022','',5,6);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-16',4,'reversed',11,'0','111/2022','',6,6);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-16',5,'contracts_added',-1,'0','111/2022','',7,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-06-15',7,'expired',101,'','2022-06-15','',29,30);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-06-15',8,'restated',-101,'','2022-06-15','',30,30);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-06-15',9,'expired',101,'690.1','2022-06-15','',30,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 706.19C','2022-03-16',1,'reopened',-44,'0','111/2022','15JUN22 AGL PHY 777C',5,6);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 706.19C','2022-03-16',2,'reversed',44,'0','111/2022','15JUN22 AGL PHY 777C',6,6);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-03-16',1,'reopened',-40,'0','111/2022','15JUN22 AGL PHY 777C',7,8);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-03-16',2,'restated',40,'0','111/2022','15JUN22 AGL PHY 777C',8,8);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-03-16',3,'reopened',-50,'0','111/2022','15JUN22 AGL PHY 777C',8,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-03-16',4,'restated',50,'0','111/2022','15JUN22 AGL PHY 777C',9,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-03-16',5,'reopened',-61,'0','111/2022','15JUN22 AGL PHY 777C',9,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-06-15',6,'expired',61,'0','2022-06-15','',29,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-15',1,'traded',-40,'41.25','T2','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-15',5,'traded',-10,'779','T5','',8,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-15',8,'amended',10,'779','T5','',9,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-15',9,'traded',-20,'779','T5','',9,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',2,'closed_out',40,'0','111/2022','15JUN22 AGL PHY 706.19C',5,6);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',3,'reversed',-40,'0','111/2022','15JUN22 AGL PHY 706.19C',6,6);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',4,'closed_out',40,'0','111/2022','15JUN22 AGL PHY 769.35C',7,8);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',6,'restated',-40,'0','111/2022','15JUN22 AGL PHY 769.35C',8,8);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',7,'closed_out',50,'0','111/2022','15JUN22 AGL PHY 769.35C',8,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',10,'restated',-50,'0','111/2022','15JUN22 AGL PHY 769.35C',9,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',11,'closed_out',60,'0','111/2022','15JUN22 AGL PHY 769.35C',9,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-03-15',1,'transferred_in',5,'','X1','A',2,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-03-16',2,'contracts_added',1,'0','111/2022','',5,6);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-03-16',3,'reversed',-1,'0','111/2022','',6,6);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-06-15',4,'expired',-5,'','2022-06-15','',29,30);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-06-15',5,'restated',5,'','2022-06-15','',30,30);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-06-15',6,'expired',-5,'690.1','2022-06-15','',30,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-14',1,'brought_in',-15,'512.5','D/15JUN22 BHG PHY','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-16',2,'closed_out',15,'0','S','15JUN22 BHG PHY',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-16',3,'reopened',-45,'0','S','15JUN22 BHG PHY',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-16',4,'closed_out',45,'0','C','15JUN22 BHG PHY',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-16',5,'reopened',-32,'0','C','15JUN22 BHG PHY',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-17',6,'contracts_added',-8,'0','I','',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-17',7,'contracts_added',-2,'0','R','',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-17',8,'contracts_added',-8,'0','O','',20,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHG PHY','2022-03-18',9,'closed_out',50,'0','M','15JUN22 BHH PHY',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHH PHY','2022-03-18',1,'reopened',-38,'0','M','15JUN22 BHG PHY',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHH PHY','2022-03-18',2,'closed_out',38,'0','N','15JUN22 BHI PHY',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHI PHY','2022-03-18',1,'reopened',-38,'0','N','15JUN22 BHH PHY',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BHI PHY','2022-03-18',2,'closed_out',38,'0','U','15JUN22 BSK1 PHY',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BSK1 PHY','2022-03-18',1,'reopened',-38,'0','U','15JUN22 BHI PHY',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 BSK1 PHY','2022-03-18',2,'closed_out',38,'150.5','K','',28,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY','2022-03-15',1,'delivered',-2,'500','E1','15JUN22 BHG PHY 500P',2,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY','2022-03-16',2,'closed_out',2,'0','S','15JUN22 BHG PHY',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY','2022-03-16',3,'reopened',-6,'0','S','15JUN22 BHG PHY',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY','2022-03-16',4,'closed_out',6,'0','C','15JUN22 BHG PHY',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY','2022-03-16',5,'reopened',-4,'0','C','15JUN22 BHG PHY',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY','2022-03-17',6,'contracts_added',-1,'0','I','',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY','2022-03-17',7,'contracts_added',-1,'0','O','',20,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY','2022-03-18',8,'closed_out',6,'0','M','15JUN22 BHH PHY',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 152.12P','2022-03-17',1,'reopened',24,'0','O','15JUN22 BHG PHY 182.54P',20,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 152.12P','2022-03-18',2,'closed_out',-24,'0','M','15JUN22 BHH PHY 202.83P',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 166.65P','2022-03-16',1,'reopened',21,'0','S','15JUN22 BHG PHY 500P',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 166.65P','2022-03-16',2,'closed_out',-21,'0','C','15JUN22 BHG PHY 238.07P',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 182.54P','2022-03-17',1,'reopened',20,'0','R','15JUN22 BHG PHY 190.46P',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 182.54P','2022-03-17',2,'closed_out',-20,'0','O','15JUN22 BHG PHY 152.12P',20,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 190.46P','2022-03-17',1,'reopened',19,'0','I','15JUN22 BHG PHY 238.07P',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 190.46P','2022-03-17',2,'closed_out',-19,'0','R','15JUN22 BHG PHY 182.54P',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 238.07P','2022-03-16',1,'reopened',15,'0','C','15JUN22 BHG PHY 166.65P',14,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 238.07P','2022-03-17',2,'closed_out',-15,'0','I','15JUN22 BHG PHY 190.46P',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 500P','2022-03-15',1,'traded',9,'779','T4','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 500P','2022-03-15',2,'exercised',-2,'0','E1','15JUN22 BHG PHY',2,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHG PHY 500P','2022-03-16',3,'closed_out',-7,'0','S','15JUN22 BHG PHY 166.65P',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHH PHY','2022-03-18',1,'reopened',-5,'0','M','15JUN22 BHG PHY',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHH PHY','2022-03-18',2,'closed_out',5,'0','N','15JUN22 BHI PHY',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHH PHY 202.83P','2022-03-18',1,'reopened',18,'0','M','15JUN22 BHG PHY 152.12P',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHH PHY 202.83P','2022-03-18',2,'closed_out',-18,'0','N','15JUN22 BHI PHY 202.83P',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHI PHY','2022-03-18',1,'reopened',-5,'0','N','15JUN22 BHH PHY',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHI PHY','2022-03-18',2,'closed_out',5,'0','U','15JUN22 BSK1 PHY',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHI PHY 202.83P','2022-03-18',1,'reopened',18,'0','N','15JUN22 BHH PHY 202.83P',24,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BHI PHY 202.83P','2022-03-18',2,'closed_out',-18,'0','U','15JUN22 BSK1 PHY 202.83P',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BSK1 PHY','2022-03-18',1,'reopened',-5,'0','U','15JUN22 BHI PHY',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BSK1 PHY','2022-03-18',2,'closed_out',5,'150.5','K','',28,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BSK1 PHY 202.83P','2022-03-18',1,'reopened',18,'0','U','15JUN22 BHI PHY 202.83P',26,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 BSK1 PHY 202.83P','2022-03-18',2,'closed_out',-18,'52.33','K','',28,140737488355327);
CREATE TABLE exdate_positions (
	account TEXT NOT NULL, 
	contract TEXT NOT NULL, 
	underlying TEXT NOT NULL, 
	expiry TEXT NOT NULL, 
	quantity INTEGER NOT NULL, 
	version INTEGER NOT NULL, 
	last_date TEXT NOT NULL, 
	last_commit INTEGER NOT NULL, 
	PRIMARY KEY (account, contract)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHG PHY','BHG','2022-06-15',0,8,'2022-03-18',22);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHG PHY 152.12P','BHG','2022-06-15',0,2,'2022-03-18',22);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHG PHY 166.65P','BHG','2022-06-15',0,2,'2022-03-16',14);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHG PHY 182.54P','BHG','2022-06-15',0,2,'2022-03-17',20);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHG PHY 190.46P','BHG','2022-06-15',0,2,'2022-03-17',18);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHG PHY 238.07P','BHG','2022-06-15',0,2,'2022-03-17',16);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHG PHY 500P','BHG','2022-06-15',0,3,'2022-03-16',12);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHH PHY','BHH','2022-06-15',0,2,'2022-03-18',24);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHH PHY 202.83P','BHH','2022-06-15',0,2,'2022-03-18',24);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHI PHY','BHI','2022-06-15',0,2,'2022-03-18',26);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BHI PHY 202.83P','BHI','2022-06-15',0,2,'2022-03-18',26);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BSK1 PHY','BSK1','2022-06-15',0,2,'2022-03-18',28);
INSERT INTO "exdate_positions" VALUES('007','15JUN22 BSK1 PHY 202.83P','BSK1','2022-06-15',0,2,'2022-03-18',28);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY','AGL','2022-06-15',0,10,'2022-06-15',30);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY 706.19C','AGL','2022-06-15',0,2,'2022-03-16',6);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY 769.35C','AGL','2022-06-15',0,6,'2022-06-15',29);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY 777C','AGL','2022-06-15',0,11,'2022-03-16',9);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY','AGL','2022-06-15',0,9,'2022-06-15',30);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY 706.19C','AGL','2022-06-15',0,2,'2022-03-16',6);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY 769.35C','AGL','2022-06-15',0,6,'2022-06-15',29);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY 777C','AGL','2022-06-15',0,11,'2022-03-16',9);
INSERT INTO "exdate_positions" VALUES('C','15JUN22 AGL PHY','AGL','2022-06-15',0,6,'2022-06-15',30);
INSERT INTO "exdate_positions" VALUES('D','15JUN22 BHG PHY','BHG','2022-06-15',0,9,'2022-03-18',22);
INSERT INTO "exdate_positions" VALUES('D','15JUN22 BHH PHY','BHH','2022-06-15',0,2,'2022-03-18',24);
INSERT INTO "exdate_positions" VALUES('D','15JUN22 BHI PHY','BHI','2022-06-15',0,2,'2022-03-18',26);
INSERT INTO "exdate_positions" VALUES('D','15JUN22 BSK1 PHY','BSK1','2022-06-15',0,2,'2022-03-18',28);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHG PHY','BHG','2022-06-15',0,8,'2022-03-18',22);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHG PHY 152.12P','BHG','2022-06-15',0,2,'2022-03-18',22);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHG PHY 166.65P','BHG','2022-06-15',0,2,'2022-03-16',14);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHG PHY 182.54P','BHG','2022-06-15',0,2,'2022-03-17',20);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHG PHY 190.46P','BHG','2022-06-15',0,2,'2022-03-17',18);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHG PHY 238.07P','BHG','2022-06-15',0,2,'2022-03-17',16);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHG PHY 500P','BHG','2022-06-15',0,3,'2022-03-16',12);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHH PHY','BHH','2022-06-15',0,2,'2022-03-18',24);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHH PHY 202.83P','BHH','2022-06-15',0,2,'2022-03-18',24);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHI PHY','BHI','2022-06-15',0,2,'2022-03-18',26);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BHI PHY 202.83P','BHI','2022-06-15',0,2,'2022-03-18',26);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BSK1 PHY','BSK1','2022-06-15',0,2,'2022-03-18',28);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 BSK1 PHY 202.83P','BSK1','2022-06-15',0,2,'2022-03-18',28);
CREATE TABLE exdate_prices (
	contract TEXT NOT NULL, 
	date TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	price TEXT NOT NULL, 
	size TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (contract, date, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-03-15',1,'779','100',1,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-06-15',1,'690.1','',30,140737488355327);
CREATE UNIQUE INDEX exdate_events_by_stream ON exdate_events (originator_id, originator_version);
CREATE INDEX exdate_positions_by_contract ON exdate_positions (underlying, contract);
CREATE INDEX exdate_movements_by_reference ON exdate_movements (reference, contract);
CREATE INDEX exdate_movements_resting ON exdate_movements (account, date) WHERE (cause = 'brought_in' OR cause = 'transferred_out' OR cause = 'exercised' OR cause = 'assigned');
CREATE INDEX exdate_actions_by_underlying ON exdate_actions (underlying, ex_date);
CREATE TRIGGER exdate_events_no_update BEFORE UPDATE ON exdate_events BEGIN SELECT RAISE(ABORT, 'exdate_events is append-only'); END;
CREATE TRIGGER exdate_events_no_delete BEFORE DELETE ON exdate_events BEGIN SELECT RAISE(ABORT, 'exdate_events is append-only'); END;
COMMIT;
