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
INSERT INTO "exdate_actions" VALUES('111/2022',1,'announced','AGL','AGL','2022-03-17',6,7);
INSERT INTO "exdate_actions" VALUES('111/2022',2,'amended','AGL','AGL','2022-03-16',7,8);
INSERT INTO "exdate_actions" VALUES('111/2022',3,'applied','AGL','AGL','2022-03-16',8,9);
INSERT INTO "exdate_actions" VALUES('111/2022',4,'reversed','AGL','AGL','2022-03-16',9,10);
INSERT INTO "exdate_actions" VALUES('111/2022',5,'applied','AGL','AGL','2022-03-16',10,140737488355327);
INSERT INTO "exdate_actions" VALUES('MOVE',1,'announced','SOL','SOL','2022-03-17',15,16);
INSERT INTO "exdate_actions" VALUES('MOVE',2,'applied','SOL','SOL','2022-03-17',16,140737488355327);
INSERT INTO "exdate_actions" VALUES('OFF',1,'announced','AGL','AGL','2022-03-18',13,14);
INSERT INTO "exdate_actions" VALUES('OFF',2,'withdrawn','AGL','AGL','2022-03-18',14,140737488355327);
INSERT INTO "exdate_actions" VALUES('SIZE',1,'announced','BHG','BHG','2022-03-16',11,12);
INSERT INTO "exdate_actions" VALUES('SIZE',2,'applied','BHG','BHG','2022-03-16',12,140737488355327);
CREATE TABLE exdate_closes (
	date TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	previous TEXT NOT NULL, 
	overrode INTEGER NOT NULL, 
	known_from INTEGER NOT NULL, 
	PRIMARY KEY (date)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_closes" VALUES('2022-03-15',1,'2022-03-14',4,17);
INSERT INTO "exdate_closes" VALUES('2022-03-16',2,'2022-03-15',9,19);
CREATE TABLE exdate_closures (
	date TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	withdrawn INTEGER NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (date, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_closures" VALUES('2022-03-22',1,0,20,140737488355327);
CREATE TABLE exdate_corrections (
	report TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	PRIMARY KEY (report, kind, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_corrections" VALUES('571=R2','trade',1,'F1','8c75d79cf8120244',4);
INSERT INTO "exdate_corrections" VALUES('572=R1','trade',1,'F1','8c75d79cf8120244',4);
CREATE TABLE exdate_events (
	id INTEGER NOT NULL, 
	originator_id TEXT NOT NULL, 
	originator_version INTEGER NOT NULL, 
	topic TEXT NOT NULL, 
	state TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "exdate_events" VALUES(1,'membership:A:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"A","member":"M","clearing_member":"C","start":null}}');
INSERT INTO "exdate_events" VALUES(2,'membership:B:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"B","member":"M","clearing_member":"C","start":null}}');
INSERT INTO "exdate_events" VALUES(3,'price:15JUN22 AGL PHY:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"15JUN22 AGL PHY","price":"780","size":"100"}}');
INSERT INTO "exdate_events" VALUES(4,'price:15JUN22 AGL PHY:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"15JUN22 AGL PHY","price":"780","size":"100"}}');
INSERT INTO "exdate_events" VALUES(5,'price:15JUN22 BHG PHY:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"15JUN22 BHG PHY","price":"780","size":"100"}}');
INSERT INTO "exdate_events" VALUES(6,'price:15JUN22 BHG PHY:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"15JUN22 BHG PHY","price":"780","size":"100"}}');
INSERT INTO "exdate_events" VALUES(7,'price:15JUN22 AGL PHY 777C:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"15JUN22 AGL PHY 777C","price":"780","size":"100"}}');
INSERT INTO "exdate_events" VALUES(8,'price:15JUN22 AGL PHY 777C:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"15JUN22 AGL PHY 777C","price":"780","size":"100"}}');
INSERT INTO "exdate_events" VALUES(9,'position:A:15JUN22 AGL PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":100,"price":"779","reference":"T1"}');
INSERT INTO "exdate_events" VALUES(10,'position:A:15JUN22 AGL PHY',2,'exdate.position.transferred_out','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-5,"price":"779","reference":"X1","counterpart":"C"}');
INSERT INTO "exdate_events" VALUES(11,'position:A:15JUN22 AGL PHY',3,'exdate.position.given_up','{"schema":1,"version":3,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-10,"price":"779","reference":"G1","counterpart":"T1"}');
INSERT INTO "exdate_events" VALUES(12,'position:A:15JUN22 AGL PHY 777C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":40,"price":"779","reference":"T2"}');
INSERT INTO "exdate_events" VALUES(13,'position:A:15JUN22 BHG PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"A","contract":"15JUN22 BHG PHY","date":"2022-03-15","quantity":10,"price":"779","reference":"T3"}');
INSERT INTO "exdate_events" VALUES(14,'position:A:15JUN22 SOL PHY',1,'exdate.position.delivered','{"schema":1,"version":1,"account":"A","contract":"15JUN22 SOL PHY","date":"2022-03-15","quantity":1,"price":"700","reference":"E1","counterpart":"15JUN22 SOL PHY 700C"}');
INSERT INTO "exdate_events" VALUES(15,'position:A:15JUN22 SOL PHY 700C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"A","contract":"15JUN22 SOL PHY 700C","date":"2022-03-15","quantity":3,"price":"779","reference":"T4"}');
INSERT INTO "exdate_events" VALUES(16,'position:A:15JUN22 SOL PHY 700C',2,'exdate.position.exercised','{"schema":1,"version":2,"account":"A","contract":"15JUN22 SOL PHY 700C","date":"2022-03-15","quantity":-1,"price":"0","reference":"E1","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(17,'position:B:15JUN22 AGL PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-100,"price":"779","reference":"T1"}');
INSERT INTO "exdate_events" VALUES(18,'position:B:15JUN22 AGL PHY 777C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":-40,"price":"779","reference":"T2"}');
INSERT INTO "exdate_events" VALUES(19,'position:B:15JUN22 BHG PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"B","contract":"15JUN22 BHG PHY","date":"2022-03-15","quantity":-10,"price":"779","reference":"T3"}');
INSERT INTO "exdate_events" VALUES(20,'position:B:15JUN22 SOL PHY',1,'exdate.position.delivered','{"schema":1,"version":1,"account":"B","contract":"15JUN22 SOL PHY","date":"2022-03-15","quantity":-1,"price":"700","reference":"E1","counterpart":"15JUN22 SOL PHY 700C"}');
INSERT INTO "exdate_events" VALUES(21,'position:B:15JUN22 SOL PHY 700C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"B","contract":"15JUN22 SOL PHY 700C","date":"2022-03-15","quantity":-3,"price":"779","reference":"T4"}');
INSERT INTO "exdate_events" VALUES(22,'position:B:15JUN22 SOL PHY 700C',2,'exdate.position.assigned','{"schema":1,"version":2,"account":"B","contract":"15JUN22 SOL PHY 700C","date":"2022-03-15","quantity":1,"price":"0","reference":"E1","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(23,'position:C:15JUN22 AGL PHY',1,'exdate.position.transferred_in','{"schema":1,"version":1,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":5,"price":"779","reference":"X1","counterpart":"A"}');
INSERT INTO "exdate_events" VALUES(24,'position:D:15JUN22 AGL PHY',1,'exdate.position.taken_up','{"schema":1,"version":1,"account":"D","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":10,"price":"779","reference":"G1","counterpart":"A"}');
INSERT INTO "exdate_events" VALUES(25,'position:Zoë:15JUN22 AGL PHY',1,'exdate.position.brought_in','{"schema":1,"version":1,"account":"Zoë","contract":"15JUN22 AGL PHY","date":"2022-03-14","quantity":7,"price":"770","reference":"Zoë/15JUN22 AGL PHY"}');
INSERT INTO "exdate_events" VALUES(26,'commits',1,'exdate.commit.sealed','{"schema":1,"version":1,"time":"2022-07-01T00:00:00Z","actor":"ops","reason":null,"command":"record","files":[],"hash":"426b92b77e8f5d9569c708041d7d26cf15061847582261a4b60f1dc415af7151"}');
INSERT INTO "exdate_events" VALUES(27,'membership:Z:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"Z","member":"M","clearing_member":"C","start":null}}');
INSERT INTO "exdate_events" VALUES(28,'price:15JUN22 BHG PHY:2022-03-16',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-16","contract":"15JUN22 BHG PHY","price":"1","size":null}}');
INSERT INTO "exdate_events" VALUES(29,'position:A:15JUN22 AGL PHY',4,'exdate.position.traded','{"schema":1,"version":4,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":1,"price":"779","reference":"WRONG"}');
INSERT INTO "exdate_events" VALUES(30,'position:B:15JUN22 AGL PHY',2,'exdate.position.traded','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-1,"price":"779","reference":"WRONG"}');
INSERT INTO "exdate_events" VALUES(31,'commits',2,'exdate.commit.sealed','{"schema":1,"version":2,"time":"2022-07-01T00:01:00Z","actor":"ops","reason":null,"command":"record","files":[],"hash":"b98b2e230f46fc36d6204b783d32a5324ec85063d3f32f5ced59929eda1c70df"}');
INSERT INTO "exdate_events" VALUES(32,'price:15JUN22 BHG PHY:2022-03-16',2,'exdate.price.removed','{"schema":1,"version":2,"settlement":{"date":"2022-03-16","contract":"15JUN22 BHG PHY","price":"1","size":null}}');
INSERT INTO "exdate_events" VALUES(33,'membership:Z:always',2,'exdate.membership.removed','{"schema":1,"version":2,"membership":{"account":"Z","member":"M","clearing_member":"C","start":null}}');
INSERT INTO "exdate_events" VALUES(34,'undone',1,'exdate.commit.undone','{"schema":1,"version":1,"commit":2,"by":3}');
INSERT INTO "exdate_events" VALUES(35,'position:A:15JUN22 AGL PHY',5,'exdate.position.retracted','{"schema":1,"version":5,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-1,"price":"779","reference":"WRONG","undoes":4}');
INSERT INTO "exdate_events" VALUES(36,'position:B:15JUN22 AGL PHY',3,'exdate.position.retracted','{"schema":1,"version":3,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":1,"price":"779","reference":"WRONG","undoes":2}');
INSERT INTO "exdate_events" VALUES(37,'commits',3,'exdate.commit.sealed','{"schema":1,"version":3,"time":"2022-07-01T00:02:00Z","actor":"ops","reason":"test","command":"undo 2","files":[],"hash":"b3dcc404f15beb7aea3c92747e26a7c8743faea51d03ab449c72434760e75ee2"}');
INSERT INTO "exdate_events" VALUES(38,'correction:trade:571=R2',1,'exdate.correction.noted','{"schema":1,"version":1,"kind":"trade","report":"571=R2","id":"F1","digest":"8c75d79cf8120244"}');
INSERT INTO "exdate_events" VALUES(39,'correction:trade:572=R1',1,'exdate.correction.noted','{"schema":1,"version":1,"kind":"trade","report":"572=R1","id":"F1","digest":"8c75d79cf8120244"}');
INSERT INTO "exdate_events" VALUES(40,'position:A:15JUN22 AGL PHY',6,'exdate.position.traded','{"schema":1,"version":6,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":10,"price":"779","reference":"F1"}');
INSERT INTO "exdate_events" VALUES(41,'position:A:15JUN22 AGL PHY',7,'exdate.position.amended','{"schema":1,"version":7,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-10,"price":"779","reference":"F1","undoes":6}');
INSERT INTO "exdate_events" VALUES(42,'position:A:15JUN22 AGL PHY',8,'exdate.position.traded','{"schema":1,"version":8,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":20,"price":"779","reference":"F1"}');
INSERT INTO "exdate_events" VALUES(43,'position:B:15JUN22 AGL PHY',4,'exdate.position.traded','{"schema":1,"version":4,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-10,"price":"779","reference":"F1"}');
INSERT INTO "exdate_events" VALUES(44,'position:B:15JUN22 AGL PHY',5,'exdate.position.amended','{"schema":1,"version":5,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":10,"price":"779","reference":"F1","undoes":4}');
INSERT INTO "exdate_events" VALUES(45,'position:B:15JUN22 AGL PHY',6,'exdate.position.traded','{"schema":1,"version":6,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-20,"price":"779","reference":"F1"}');
INSERT INTO "exdate_events" VALUES(46,'commits',4,'exdate.commit.sealed','{"schema":1,"version":4,"time":"2022-07-01T00:03:00Z","actor":"ops","reason":"corrected","command":"import","files":[],"hash":"90b25cadbf6b8f88d1ff00d77b638faff428ed1b2a2144da90ec9321742ee21b"}');
INSERT INTO "exdate_events" VALUES(47,'position:A:15JUN22 AGL PHY',9,'exdate.position.cancelled','{"schema":1,"version":9,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":-20,"price":"779","reference":"F1","undoes":8}');
INSERT INTO "exdate_events" VALUES(48,'position:B:15JUN22 AGL PHY',7,'exdate.position.cancelled','{"schema":1,"version":7,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-15","quantity":20,"price":"779","reference":"F1","undoes":6}');
INSERT INTO "exdate_events" VALUES(49,'commits',5,'exdate.commit.sealed','{"schema":1,"version":5,"time":"2022-07-01T00:04:00Z","actor":"ops","reason":"test","command":"cancel F1","files":[],"hash":"959f4d89c2f7d1d1ddc326600a8a3fc10cb3db2a9d8fce410505da19aae637ba"}');
INSERT INTO "exdate_events" VALUES(50,'action:111/2022',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-17","ldt":"2022-03-16","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(51,'commits',6,'exdate.commit.sealed','{"schema":1,"version":6,"time":"2022-07-01T00:05:00Z","actor":"ops","reason":null,"command":"announce 111/2022","files":[],"hash":"b52e8d58d41d27aaa4b85971d9a3bdbf5bc86b4fa4e3cb441404e8a131963325"}');
INSERT INTO "exdate_events" VALUES(52,'action:111/2022',2,'exdate.action.amended','{"schema":1,"version":2,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY","15JUN22 AGL PHY 777C","16MAR23 AGL CSH CFD RODI"],"warnings":[]}}}');
INSERT INTO "exdate_events" VALUES(53,'document:5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9',1,'exdate.document.kept','{"schema":1,"version":1,"sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","base64":"U0FNUExFIE1BUktFVCBOT1RJQ0UKV3JpdHRlbiBmb3IgZXhkYXRlJ3MgZGVtby4gVGhlIGZpZ3VyZXMgYXJlIHRob3NlIG9mIGEgcmVhbCBldmVudDsgdGhlIHRleHQgaXMgbm90IHRoZSBKU0Uncy4KCk51bWJlcjogMTExLzIwMjIKClNVQkpFQ1Q6IEFuZ2xvIEFtZXJpY2FuIChBR0wpOiBzcGVjaWFsIGRpdmlkZW5kIGFuZCBjYXNoIGRpdmlkZW5kLCAxNiBNYXJjaCAyMDIyIChFeC1kYXRlKQoKSG9sZGVycyBnZXQgdHdvIHBheW1lbnRzIHRvZ2V0aGVyLiBPbmUgaXMgYSBzcGVjaWFsIGRpdmlkZW5kIG9mIDc0OS44ODUgY2VudHMgcGVyIHNoYXJlLiBUaGUgb3RoZXIKaXMgYW4gb3JkaW5hcnkgY2FzaCBkaXZpZGVuZCBvZiAxNzY5LjcyODYgY2VudHMgcGVyIHNoYXJlLCB3aGljaCBlYXJucyBubyBhZGp1c3RtZW50LgoKV2hhdCBjb3VudHMgaXMgdGhlIGJvb2sgYXQgY2xvc2Ugb2YgYnVzaW5lc3Mgb24gMTUgTWFyY2ggMjAyMiAoTERUKS4gQ2hhbmdlcyBhcmUgbWFkZSB0byBBR0wKcG9zaXRpb25zIGJlZm9yZSB0cmFkaW5nIG9wZW5zIG9uIDE2IE1hcmNoIDIwMjIgKEV4LWRhdGUpLCBmb3IgaW5zdGFuY2UgaW46CgogICAgMTVKVU4yMiBBR0wgUEhZCiAgICAxNUpVTjIyIEFHTCBQSFkgNzc3QwogICAgMTZNQVIyMyBBR0wgQ1NIIENGRCBST0RJCgpFeGFtcGxlLCBzdXBwb3NpbmcgdGhhdCB0aGUgY2xvc2luZyBwcmljZSBvbiBMRFQgaXMgNzc5LjAwOgoKICAgIFNwb3QgcHJpY2UgICAgICA9IDc3OS4wMCAtIDE3LjY5NzI4NiA9IDc2MS4zMAogICAgQWRqdXN0ZWQgcHJpY2UgID0gNzYxLjMwIC0gNy40OTg4NSAgID0gNzUzLjgwCiAgICBQb3NpdGlvbiBmYWN0b3IgPSA3NjEuMzAgLyA3NTMuODAgICAgPSAxLjAwOTk1CiAgICBTdHJpa2UgZmFjdG9yICAgPSA3NTMuODAgLyA3NjEuMzAgICAgPSAwLjk5MDE1CiAgICBOZXcgc3RyaWtlICAgICAgPSA3NzcuMDAgKiAwLjk5MDE1ICAgPSA3NjkuMzUK"}');
INSERT INTO "exdate_events" VALUES(54,'commits',7,'exdate.commit.sealed','{"schema":1,"version":7,"time":"2022-07-01T00:06:00Z","actor":"ops","reason":"amended from notice.txt","command":"announce 111/2022 --amend","files":[{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9"}],"hash":"df239fcbb1288e918644913f16ac960ed4a989780abbc387144ba3ac63dc451e"}');
INSERT INTO "exdate_events" VALUES(55,'action:111/2022',3,'exdate.action.applied','{"schema":1,"version":3,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY","15JUN22 AGL PHY 777C","16MAR23 AGL CSH CFD RODI"],"warnings":[]}},"inputs":{"close":"797","fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":"779.3","adjusted":"771.8","computed_factor":"1.009718","computed_strike_factor":"0.99038","factor":"1.009718","strike_factor":"0.99038"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(56,'position:A:15JUN22 AGL PHY',10,'exdate.position.contracts_added','{"schema":1,"version":10,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":1,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(57,'position:A:15JUN22 AGL PHY 769.53C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY 769.53C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(58,'position:A:15JUN22 AGL PHY 777C',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.53C"}');
INSERT INTO "exdate_events" VALUES(59,'position:B:15JUN22 AGL PHY',8,'exdate.position.contracts_added','{"schema":1,"version":8,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-1,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(60,'position:B:15JUN22 AGL PHY 769.53C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY 769.53C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(61,'position:B:15JUN22 AGL PHY 777C',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.53C"}');
INSERT INTO "exdate_events" VALUES(62,'commits',8,'exdate.commit.sealed','{"schema":1,"version":8,"time":"2022-07-01T00:07:00Z","actor":"ops","reason":null,"command":"apply 111/2022","files":[],"hash":"7013776de09e8da1ba8ad8b00ea132240413adef5862c35479be1cef316794bf"}');
INSERT INTO "exdate_events" VALUES(63,'action:111/2022',4,'exdate.action.reversed','{"schema":1,"version":4,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY","15JUN22 AGL PHY 777C","16MAR23 AGL CSH CFD RODI"],"warnings":[]}}}');
INSERT INTO "exdate_events" VALUES(64,'position:A:15JUN22 AGL PHY',11,'exdate.position.reversed','{"schema":1,"version":11,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-1,"price":"0","reference":"111/2022","undoes":10}');
INSERT INTO "exdate_events" VALUES(65,'position:A:15JUN22 AGL PHY 769.53C',2,'exdate.position.reversed','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY 769.53C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":1}');
INSERT INTO "exdate_events" VALUES(66,'position:A:15JUN22 AGL PHY 777C',3,'exdate.position.reversed','{"schema":1,"version":3,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.53C","undoes":2}');
INSERT INTO "exdate_events" VALUES(67,'position:B:15JUN22 AGL PHY',9,'exdate.position.reversed','{"schema":1,"version":9,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":1,"price":"0","reference":"111/2022","undoes":8}');
INSERT INTO "exdate_events" VALUES(68,'position:B:15JUN22 AGL PHY 769.53C',2,'exdate.position.reversed','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY 769.53C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":1}');
INSERT INTO "exdate_events" VALUES(69,'position:B:15JUN22 AGL PHY 777C',3,'exdate.position.reversed','{"schema":1,"version":3,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.53C","undoes":2}');
INSERT INTO "exdate_events" VALUES(70,'commits',9,'exdate.commit.sealed','{"schema":1,"version":9,"time":"2022-07-01T00:08:00Z","actor":"ops","reason":"test","command":"reverse 111/2022","files":[],"hash":"daa28080cf26df6f46b9a53d19120967af5118063237e4f25dc7e74b579a2364"}');
INSERT INTO "exdate_events" VALUES(71,'action:111/2022',5,'exdate.action.applied','{"schema":1,"version":5,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.697286","currency":"ZAR","special_dividend":"7.49885","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"5972ac7b3495f9af175cef84f36d968379668ffdc20ecfeeffc85ec777821be9","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY","15JUN22 AGL PHY 777C","16MAR23 AGL CSH CFD RODI"],"warnings":[]}},"inputs":{"close":"779","fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":"761.3","adjusted":"753.8","computed_factor":"1.00995","computed_strike_factor":"0.99015","factor":"1.00995","strike_factor":"0.99015"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(72,'position:A:15JUN22 AGL PHY',12,'exdate.position.contracts_added','{"schema":1,"version":12,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":1,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(73,'position:A:15JUN22 AGL PHY 769.35C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(74,'position:A:15JUN22 AGL PHY 777C',4,'exdate.position.closed_out','{"schema":1,"version":4,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(75,'position:B:15JUN22 AGL PHY',10,'exdate.position.contracts_added','{"schema":1,"version":10,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-1,"price":"0","reference":"111/2022"}');
INSERT INTO "exdate_events" VALUES(76,'position:B:15JUN22 AGL PHY 769.35C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(77,'position:B:15JUN22 AGL PHY 777C',4,'exdate.position.closed_out','{"schema":1,"version":4,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(78,'commits',10,'exdate.commit.sealed','{"schema":1,"version":10,"time":"2022-07-01T00:09:00Z","actor":"ops","reason":null,"command":"apply 111/2022","files":[],"hash":"c8259dcc935880859ac08e7188c0112ba829760fb977b5e5eae847c723f2970e"}');
INSERT INTO "exdate_events" VALUES(79,'action:SIZE',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"SIZE","kind":"subdivision","underlying":"BHG","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"2","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2,"size":4},"strikes":{},"method":"size"},"document":null}}');
INSERT INTO "exdate_events" VALUES(80,'commits',11,'exdate.commit.sealed','{"schema":1,"version":11,"time":"2022-07-01T00:10:00Z","actor":"ops","reason":null,"command":"announce SIZE","files":[],"hash":"d4b656adbe7e7a835968451801e768101ee6e1339a95d851a19d58b742071c82"}');
INSERT INTO "exdate_events" VALUES(81,'action:SIZE',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"SIZE","kind":"subdivision","underlying":"BHG","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"2","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2,"size":4},"strikes":{},"method":"size"},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"2","computed_strike_factor":"0.5","factor":"2","strike_factor":"0.5"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(82,'position:A:15JUN22 BHG PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"A","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":-10,"price":"0","reference":"SIZE","counterpart":"15JUN22 BHG PHY CA1"}');
INSERT INTO "exdate_events" VALUES(83,'position:A:15JUN22 BHG PHY CA1',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"A","contract":"15JUN22 BHG PHY CA1","date":"2022-03-16","quantity":10,"price":"0","reference":"SIZE","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(84,'position:B:15JUN22 BHG PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"B","contract":"15JUN22 BHG PHY","date":"2022-03-16","quantity":10,"price":"0","reference":"SIZE","counterpart":"15JUN22 BHG PHY CA1"}');
INSERT INTO "exdate_events" VALUES(85,'position:B:15JUN22 BHG PHY CA1',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"B","contract":"15JUN22 BHG PHY CA1","date":"2022-03-16","quantity":-10,"price":"0","reference":"SIZE","counterpart":"15JUN22 BHG PHY"}');
INSERT INTO "exdate_events" VALUES(86,'commits',12,'exdate.commit.sealed','{"schema":1,"version":12,"time":"2022-07-01T00:11:00Z","actor":"ops","reason":null,"command":"apply SIZE","files":[],"hash":"4d44c7fedbb483e814ba257d14f0db266cccd449d87278c8e8eeb2708658a3f4"}');
INSERT INTO "exdate_events" VALUES(87,'action:OFF',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"OFF","kind":"subdivision","underlying":"AGL","ex_date":"2022-03-18","ldt":"2022-03-17","resultant":"3","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(88,'commits',13,'exdate.commit.sealed','{"schema":1,"version":13,"time":"2022-07-01T00:12:00Z","actor":"ops","reason":null,"command":"announce OFF","files":[],"hash":"9a7fab7939cefe01623a2f68a59109789f9de23c7639a17164437ce9620dd52b"}');
INSERT INTO "exdate_events" VALUES(89,'action:OFF',2,'exdate.action.withdrawn','{"schema":1,"version":2,"action":{"terms":{"id":"OFF","kind":"subdivision","underlying":"AGL","ex_date":"2022-03-18","ldt":"2022-03-17","resultant":"3","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(90,'commits',14,'exdate.commit.sealed','{"schema":1,"version":14,"time":"2022-07-01T00:13:00Z","actor":"ops","reason":"test","command":"withdraw OFF","files":[],"hash":"2114ddb728250a07d43bf3f14bfbe2340502bba24dfa42bee642e5c7729464fc"}');
INSERT INTO "exdate_events" VALUES(91,'action:MOVE',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"MOVE","kind":"expiry_change","underlying":"SOL","ex_date":"2022-03-17","ldt":"2022-03-16","expiry":"2022-06-15","new_expiry":"2022-06-14","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(92,'commits',15,'exdate.commit.sealed','{"schema":1,"version":15,"time":"2022-07-01T00:14:00Z","actor":"ops","reason":null,"command":"announce MOVE","files":[],"hash":"f85cd56f98818664e8a3bdb591cf5ecf68e50b178088b2613c59322231d62d0b"}');
INSERT INTO "exdate_events" VALUES(93,'action:MOVE',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"MOVE","kind":"expiry_change","underlying":"SOL","ex_date":"2022-03-17","ldt":"2022-03-16","expiry":"2022-06-15","new_expiry":"2022-06-14","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"1","computed_strike_factor":"1","factor":"1","strike_factor":"1"},"insisted":false}');
INSERT INTO "exdate_events" VALUES(94,'position:A:14JUN22 SOL PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"A","contract":"14JUN22 SOL PHY","date":"2022-03-17","quantity":1,"price":"0","reference":"MOVE","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(95,'position:A:14JUN22 SOL PHY 700C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"A","contract":"14JUN22 SOL PHY 700C","date":"2022-03-17","quantity":2,"price":"0","reference":"MOVE","counterpart":"15JUN22 SOL PHY 700C"}');
INSERT INTO "exdate_events" VALUES(96,'position:A:15JUN22 SOL PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"A","contract":"15JUN22 SOL PHY","date":"2022-03-17","quantity":-1,"price":"0","reference":"MOVE","counterpart":"14JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(97,'position:A:15JUN22 SOL PHY 700C',3,'exdate.position.closed_out','{"schema":1,"version":3,"account":"A","contract":"15JUN22 SOL PHY 700C","date":"2022-03-17","quantity":-2,"price":"0","reference":"MOVE","counterpart":"14JUN22 SOL PHY 700C"}');
INSERT INTO "exdate_events" VALUES(98,'position:B:14JUN22 SOL PHY',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"B","contract":"14JUN22 SOL PHY","date":"2022-03-17","quantity":-1,"price":"0","reference":"MOVE","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(99,'position:B:14JUN22 SOL PHY 700C',1,'exdate.position.reopened','{"schema":1,"version":1,"account":"B","contract":"14JUN22 SOL PHY 700C","date":"2022-03-17","quantity":-2,"price":"0","reference":"MOVE","counterpart":"15JUN22 SOL PHY 700C"}');
INSERT INTO "exdate_events" VALUES(100,'position:B:15JUN22 SOL PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"B","contract":"15JUN22 SOL PHY","date":"2022-03-17","quantity":1,"price":"0","reference":"MOVE","counterpart":"14JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(101,'position:B:15JUN22 SOL PHY 700C',3,'exdate.position.closed_out','{"schema":1,"version":3,"account":"B","contract":"15JUN22 SOL PHY 700C","date":"2022-03-17","quantity":2,"price":"0","reference":"MOVE","counterpart":"14JUN22 SOL PHY 700C"}');
INSERT INTO "exdate_events" VALUES(102,'commits',16,'exdate.commit.sealed','{"schema":1,"version":16,"time":"2022-07-01T00:15:00Z","actor":"ops","reason":null,"command":"apply MOVE","files":[],"hash":"0c15f8b73d838aa0a7d9cc2ce8ce039fed5c4f56fc1b58768b6974c3b2c6ba78"}');
INSERT INTO "exdate_events" VALUES(103,'closes',1,'exdate.day.closed','{"schema":1,"version":1,"date":"2022-03-15","previous":"2022-03-14","dues":[{"account":"A","member":"M","clearing_member":"C","variation":"13500","correction":"0"},{"account":"B","member":"M","clearing_member":"C","variation":"-15000","correction":"0"},{"account":"C","member":null,"clearing_member":null,"variation":"500","correction":"0"},{"account":"D","member":null,"clearing_member":null,"variation":"1000","correction":"0"},{"account":"Zoë","member":null,"clearing_member":null,"variation":"0","correction":"0"}],"overridden":[{"code":"missing_price","message":"there is no settlement price on 2022-03-15 for 15JUN22 SOL PHY, so its variation for 2022-03-15 is not known.","stops_close":true,"date":"2022-03-15","contract":"15JUN22 SOL PHY","action":null,"accounts":["A","B"]},{"code":"missing_size","message":"there is no contract size for 15JUN22 SOL PHY, so its variation for 2022-03-15 is not known.","stops_close":true,"date":"2022-03-15","contract":"15JUN22 SOL PHY","action":null,"accounts":["A","B"]},{"code":"missing_price","message":"there is no settlement price on 2022-03-15 for 15JUN22 SOL PHY 700C, so its variation for 2022-03-15 is not known.","stops_close":true,"date":"2022-03-15","contract":"15JUN22 SOL PHY 700C","action":null,"accounts":["A","B"]},{"code":"missing_size","message":"there is no contract size for 15JUN22 SOL PHY 700C, so its variation for 2022-03-15 is not known.","stops_close":true,"date":"2022-03-15","contract":"15JUN22 SOL PHY 700C","action":null,"accounts":["A","B"]}]}');
INSERT INTO "exdate_events" VALUES(104,'commits',17,'exdate.commit.sealed','{"schema":1,"version":17,"time":"2022-07-01T00:16:00Z","actor":"ops","reason":"test","command":"close-day 2022-03-15 --insist","files":[],"hash":"3dae99fb39fc2901b716d1b53597b5db63eb919e1260f074c916ab851d46f665"}');
INSERT INTO "exdate_events" VALUES(105,'position:A:15JUN22 AGL PHY 777C',5,'exdate.position.traded','{"schema":1,"version":5,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":20,"price":"779","reference":"LATE"}');
INSERT INTO "exdate_events" VALUES(106,'position:B:15JUN22 AGL PHY 777C',5,'exdate.position.traded','{"schema":1,"version":5,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-15","quantity":-20,"price":"779","reference":"LATE"}');
INSERT INTO "exdate_events" VALUES(107,'position:A:15JUN22 AGL PHY 769.35C',2,'exdate.position.restated','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":1}');
INSERT INTO "exdate_events" VALUES(108,'position:A:15JUN22 AGL PHY 769.35C',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":61,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(109,'position:A:15JUN22 AGL PHY 777C',6,'exdate.position.restated','{"schema":1,"version":6,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C","undoes":4}');
INSERT INTO "exdate_events" VALUES(110,'position:A:15JUN22 AGL PHY 777C',7,'exdate.position.closed_out','{"schema":1,"version":7,"account":"A","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-60,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(111,'position:B:15JUN22 AGL PHY 769.35C',2,'exdate.position.restated','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C","undoes":1}');
INSERT INTO "exdate_events" VALUES(112,'position:B:15JUN22 AGL PHY 769.35C',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-03-16","quantity":-61,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 777C"}');
INSERT INTO "exdate_events" VALUES(113,'position:B:15JUN22 AGL PHY 777C',6,'exdate.position.restated','{"schema":1,"version":6,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":-40,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C","undoes":4}');
INSERT INTO "exdate_events" VALUES(114,'position:B:15JUN22 AGL PHY 777C',7,'exdate.position.closed_out','{"schema":1,"version":7,"account":"B","contract":"15JUN22 AGL PHY 777C","date":"2022-03-16","quantity":60,"price":"0","reference":"111/2022","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(115,'money:2022-03-15',1,'exdate.day.corrected','{"schema":1,"version":1,"closed_through":"2022-03-15","moved":[{"date":"2022-03-15","account":"A","contract":"15JUN22 AGL PHY 777C","before":"4000","after":"6000","amount":"2000","commit":18},{"date":"2022-03-15","account":"B","contract":"15JUN22 AGL PHY 777C","before":"-4000","after":"-6000","amount":"-2000","commit":18}]}');
INSERT INTO "exdate_events" VALUES(116,'commits',18,'exdate.commit.sealed','{"schema":1,"version":18,"time":"2022-07-01T00:17:00Z","actor":"ops","reason":"reported late","command":"record","files":[],"hash":"188e54e2294ea9e025ec5730459b59886921ee671aa45233d3a5ee861df9730b"}');
INSERT INTO "exdate_events" VALUES(117,'closes',2,'exdate.day.closed','{"schema":1,"version":2,"date":"2022-03-16","previous":"2022-03-15","dues":[{"account":"A","member":"M","clearing_member":"C","variation":"-5460000","correction":"2000"},{"account":"B","member":"M","clearing_member":"C","variation":"5460000","correction":"-2000"},{"account":"C","member":null,"clearing_member":null,"variation":"0","correction":"0"},{"account":"D","member":null,"clearing_member":null,"variation":"0","correction":"0"},{"account":"Zoë","member":null,"clearing_member":null,"variation":"0","correction":"0"}],"overridden":[{"code":"missing_price","message":"there is no settlement price on 2022-03-16 for 15JUN22 AGL PHY, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 AGL PHY","action":null,"accounts":["A","B","C","D","Zoë"]},{"code":"missing_price","message":"there is no settlement price on 2022-03-16 for 15JUN22 AGL PHY 769.35C, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 AGL PHY 769.35C","action":null,"accounts":["A","B"]},{"code":"missing_price","message":"there is no settlement price on 2022-03-16 for 15JUN22 BHG PHY CA1, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 BHG PHY CA1","action":null,"accounts":["A","B"]},{"code":"missing_price","message":"there is no settlement price on 2022-03-15 for 15JUN22 SOL PHY, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 SOL PHY","action":null,"accounts":["A","B"]},{"code":"missing_price","message":"there is no settlement price on 2022-03-16 for 15JUN22 SOL PHY, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 SOL PHY","action":null,"accounts":["A","B"]},{"code":"missing_size","message":"there is no contract size for 15JUN22 SOL PHY, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 SOL PHY","action":null,"accounts":["A","B"]},{"code":"missing_price","message":"there is no settlement price on 2022-03-15 for 15JUN22 SOL PHY 700C, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 SOL PHY 700C","action":null,"accounts":["A","B"]},{"code":"missing_price","message":"there is no settlement price on 2022-03-16 for 15JUN22 SOL PHY 700C, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 SOL PHY 700C","action":null,"accounts":["A","B"]},{"code":"missing_size","message":"there is no contract size for 15JUN22 SOL PHY 700C, so its variation for 2022-03-16 is not known.","stops_close":true,"date":"2022-03-16","contract":"15JUN22 SOL PHY 700C","action":null,"accounts":["A","B"]}]}');
INSERT INTO "exdate_events" VALUES(118,'commits',19,'exdate.commit.sealed','{"schema":1,"version":19,"time":"2022-07-01T00:18:00Z","actor":"ops","reason":"test","command":"close-day 2022-03-16 --insist","files":[],"hash":"0c249e98880cbc231b5a67269235c0ca314d8d40e9adab07b498c9009e612329"}');
INSERT INTO "exdate_events" VALUES(119,'closure:2022-03-22',1,'exdate.closure.declared','{"schema":1,"version":1,"date":"2022-03-22","withdrawn":false}');
INSERT INTO "exdate_events" VALUES(120,'commits',20,'exdate.commit.sealed','{"schema":1,"version":20,"time":"2022-07-01T00:19:00Z","actor":"ops","reason":"test","command":"declare-closure 2022-03-22","files":[],"hash":"5a259261f43066a5f6e5bc2e12f619ef3de61508425ac56c4793172b84717187"}');
INSERT INTO "exdate_events" VALUES(121,'price:15JUN22 AGL PHY:2022-06-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-06-15","contract":"15JUN22 AGL PHY","price":"800","size":null}}');
INSERT INTO "exdate_events" VALUES(122,'commits',21,'exdate.commit.sealed','{"schema":1,"version":21,"time":"2022-07-01T00:20:00Z","actor":"ops","reason":null,"command":"record","files":[],"hash":"6a8af7a7b36e8116a3e859e1cba93a3c3e6270b1e3d953bf86588688dae35b4f"}');
INSERT INTO "exdate_events" VALUES(123,'expiries',1,'exdate.expiry.declared','{"schema":2,"version":1,"through":"2022-06-15","exercised":[{"first":"0001-01-02","last":"2022-06-15"}]}');
INSERT INTO "exdate_events" VALUES(124,'position:A:14JUN22 SOL PHY',2,'exdate.position.expired','{"schema":1,"version":2,"account":"A","contract":"14JUN22 SOL PHY","date":"2022-06-14","quantity":-1,"price":null,"reference":"2022-06-14"}');
INSERT INTO "exdate_events" VALUES(125,'position:A:14JUN22 SOL PHY 700C',2,'exdate.position.expired','{"schema":1,"version":2,"account":"A","contract":"14JUN22 SOL PHY 700C","date":"2022-06-14","quantity":-2,"price":"0","reference":"2022-06-14"}');
INSERT INTO "exdate_events" VALUES(126,'position:A:15JUN22 AGL PHY',13,'exdate.position.delivered_at_expiry','{"schema":1,"version":13,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":61,"price":"769.35","reference":"2022-06-15","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(127,'position:A:15JUN22 AGL PHY',14,'exdate.position.expired','{"schema":1,"version":14,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-147,"price":"800","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(128,'position:A:15JUN22 AGL PHY 769.35C',4,'exdate.position.exercised_at_expiry','{"schema":1,"version":4,"account":"A","contract":"15JUN22 AGL PHY 769.35C","date":"2022-06-15","quantity":-61,"price":"0","reference":"2022-06-15","counterpart":"15JUN22 AGL PHY"}');
INSERT INTO "exdate_events" VALUES(129,'position:A:15JUN22 BHG PHY CA1',2,'exdate.position.expired','{"schema":1,"version":2,"account":"A","contract":"15JUN22 BHG PHY CA1","date":"2022-06-15","quantity":-10,"price":null,"reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(130,'position:B:14JUN22 SOL PHY',2,'exdate.position.expired','{"schema":1,"version":2,"account":"B","contract":"14JUN22 SOL PHY","date":"2022-06-14","quantity":1,"price":null,"reference":"2022-06-14"}');
INSERT INTO "exdate_events" VALUES(131,'position:B:14JUN22 SOL PHY 700C',2,'exdate.position.expired','{"schema":1,"version":2,"account":"B","contract":"14JUN22 SOL PHY 700C","date":"2022-06-14","quantity":2,"price":"0","reference":"2022-06-14"}');
INSERT INTO "exdate_events" VALUES(132,'position:B:15JUN22 AGL PHY',11,'exdate.position.delivered_at_expiry','{"schema":1,"version":11,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-61,"price":"769.35","reference":"2022-06-15","counterpart":"15JUN22 AGL PHY 769.35C"}');
INSERT INTO "exdate_events" VALUES(133,'position:B:15JUN22 AGL PHY',12,'exdate.position.expired','{"schema":1,"version":12,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":162,"price":"800","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(134,'position:B:15JUN22 AGL PHY 769.35C',4,'exdate.position.assigned_at_expiry','{"schema":1,"version":4,"account":"B","contract":"15JUN22 AGL PHY 769.35C","date":"2022-06-15","quantity":61,"price":"0","reference":"2022-06-15","counterpart":"15JUN22 AGL PHY"}');
INSERT INTO "exdate_events" VALUES(135,'position:B:15JUN22 BHG PHY CA1',2,'exdate.position.expired','{"schema":1,"version":2,"account":"B","contract":"15JUN22 BHG PHY CA1","date":"2022-06-15","quantity":10,"price":null,"reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(136,'position:C:15JUN22 AGL PHY',2,'exdate.position.expired','{"schema":1,"version":2,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-5,"price":"800","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(137,'position:D:15JUN22 AGL PHY',2,'exdate.position.expired','{"schema":1,"version":2,"account":"D","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-10,"price":"800","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(138,'position:Zoë:15JUN22 AGL PHY',2,'exdate.position.expired','{"schema":1,"version":2,"account":"Zoë","contract":"15JUN22 AGL PHY","date":"2022-06-15","quantity":-7,"price":"800","reference":"2022-06-15"}');
INSERT INTO "exdate_events" VALUES(139,'commits',22,'exdate.commit.sealed','{"schema":1,"version":22,"time":"2022-07-01T00:21:00Z","actor":"ops","reason":null,"command":"expire 2022-06-15 --exercise","files":[],"hash":"d75221dc96be50982b89bad20fc122d39ca80da3502c1077f06eeedefa06ee4f"}');
CREATE TABLE exdate_expiries (
	version INTEGER NOT NULL, 
	through TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_expiries" VALUES(1,'2022-06-15',22,140737488355327);
CREATE TABLE exdate_head (
	format INTEGER NOT NULL, 
	commit_number INTEGER NOT NULL, 
	commit_hash TEXT NOT NULL, 
	commit_time TEXT, 
	stale INTEGER NOT NULL
);
INSERT INTO "exdate_head" VALUES(2,22,'d75221dc96be50982b89bad20fc122d39ca80da3502c1077f06eeedefa06ee4f','2022-07-01T00:21:00+00:00',0);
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
INSERT INTO "exdate_memberships" VALUES('A','',1,'M','C',1,140737488355327);
INSERT INTO "exdate_memberships" VALUES('B','',1,'M','C',1,140737488355327);
INSERT INTO "exdate_memberships" VALUES('Z','',1,'M','C',2,3);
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
INSERT INTO "exdate_movements" VALUES('A','14JUN22 SOL PHY','2022-03-17',1,'reopened',1,'0','MOVE','15JUN22 SOL PHY',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','14JUN22 SOL PHY','2022-06-14',2,'expired',-1,'','2022-06-14','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','14JUN22 SOL PHY 700C','2022-03-17',1,'reopened',2,'0','MOVE','15JUN22 SOL PHY 700C',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','14JUN22 SOL PHY 700C','2022-06-14',2,'expired',-2,'0','2022-06-14','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',1,'traded',100,'779','T1','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',2,'transferred_out',-5,'779','X1','C',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',3,'given_up',-10,'779','G1','T1',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',4,'traded',1,'779','WRONG','',2,3);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',5,'retracted',-1,'779','WRONG','',3,3);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',6,'traded',10,'779','F1','',4,4);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',7,'amended',-10,'779','F1','',4,4);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',8,'traded',20,'779','F1','',4,5);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-15',9,'cancelled',-20,'779','F1','',5,5);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-16',10,'contracts_added',1,'0','111/2022','',8,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-16',11,'reversed',-1,'0','111/2022','',9,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-16',12,'contracts_added',1,'0','111/2022','',10,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-06-15',13,'delivered_at_expiry',61,'769.35','2022-06-15','15JUN22 AGL PHY 769.35C',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-06-15',14,'expired',-147,'800','2022-06-15','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-03-16',1,'reopened',40,'0','111/2022','15JUN22 AGL PHY 777C',10,18);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-03-16',2,'restated',-40,'0','111/2022','15JUN22 AGL PHY 777C',18,18);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-03-16',3,'reopened',61,'0','111/2022','15JUN22 AGL PHY 777C',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.35C','2022-06-15',4,'exercised_at_expiry',-61,'0','2022-06-15','15JUN22 AGL PHY',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.53C','2022-03-16',1,'reopened',40,'0','111/2022','15JUN22 AGL PHY 777C',8,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 769.53C','2022-03-16',2,'reversed',-40,'0','111/2022','15JUN22 AGL PHY 777C',9,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-15',1,'traded',40,'779','T2','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-15',5,'traded',20,'779','LATE','',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',2,'closed_out',-40,'0','111/2022','15JUN22 AGL PHY 769.53C',8,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',3,'reversed',40,'0','111/2022','15JUN22 AGL PHY 769.53C',9,9);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',4,'closed_out',-40,'0','111/2022','15JUN22 AGL PHY 769.35C',10,18);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',6,'restated',40,'0','111/2022','15JUN22 AGL PHY 769.35C',18,18);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY 777C','2022-03-16',7,'closed_out',-60,'0','111/2022','15JUN22 AGL PHY 769.35C',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 BHG PHY','2022-03-15',1,'traded',10,'779','T3','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 BHG PHY','2022-03-16',2,'closed_out',-10,'0','SIZE','15JUN22 BHG PHY CA1',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 BHG PHY CA1','2022-03-16',1,'reopened',10,'0','SIZE','15JUN22 BHG PHY',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 BHG PHY CA1','2022-06-15',2,'expired',-10,'','2022-06-15','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 SOL PHY','2022-03-15',1,'delivered',1,'700','E1','15JUN22 SOL PHY 700C',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 SOL PHY','2022-03-17',2,'closed_out',-1,'0','MOVE','14JUN22 SOL PHY',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 SOL PHY 700C','2022-03-15',1,'traded',3,'779','T4','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 SOL PHY 700C','2022-03-15',2,'exercised',-1,'0','E1','15JUN22 SOL PHY',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 SOL PHY 700C','2022-03-17',3,'closed_out',-2,'0','MOVE','14JUN22 SOL PHY 700C',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','14JUN22 SOL PHY','2022-03-17',1,'reopened',-1,'0','MOVE','15JUN22 SOL PHY',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','14JUN22 SOL PHY','2022-06-14',2,'expired',1,'','2022-06-14','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','14JUN22 SOL PHY 700C','2022-03-17',1,'reopened',-2,'0','MOVE','15JUN22 SOL PHY 700C',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','14JUN22 SOL PHY 700C','2022-06-14',2,'expired',2,'0','2022-06-14','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',1,'traded',-100,'779','T1','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',2,'traded',-1,'779','WRONG','',2,3);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',3,'retracted',1,'779','WRONG','',3,3);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',4,'traded',-10,'779','F1','',4,4);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',5,'amended',10,'779','F1','',4,4);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',6,'traded',-20,'779','F1','',4,5);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-15',7,'cancelled',20,'779','F1','',5,5);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-16',8,'contracts_added',-1,'0','111/2022','',8,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-16',9,'reversed',1,'0','111/2022','',9,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-16',10,'contracts_added',-1,'0','111/2022','',10,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-06-15',11,'delivered_at_expiry',-61,'769.35','2022-06-15','15JUN22 AGL PHY 769.35C',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-06-15',12,'expired',162,'800','2022-06-15','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-03-16',1,'reopened',-40,'0','111/2022','15JUN22 AGL PHY 777C',10,18);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-03-16',2,'restated',40,'0','111/2022','15JUN22 AGL PHY 777C',18,18);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-03-16',3,'reopened',-61,'0','111/2022','15JUN22 AGL PHY 777C',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.35C','2022-06-15',4,'assigned_at_expiry',61,'0','2022-06-15','15JUN22 AGL PHY',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.53C','2022-03-16',1,'reopened',-40,'0','111/2022','15JUN22 AGL PHY 777C',8,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 769.53C','2022-03-16',2,'reversed',40,'0','111/2022','15JUN22 AGL PHY 777C',9,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-15',1,'traded',-40,'779','T2','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-15',5,'traded',-20,'779','LATE','',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',2,'closed_out',40,'0','111/2022','15JUN22 AGL PHY 769.53C',8,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',3,'reversed',-40,'0','111/2022','15JUN22 AGL PHY 769.53C',9,9);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',4,'closed_out',40,'0','111/2022','15JUN22 AGL PHY 769.35C',10,18);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',6,'restated',-40,'0','111/2022','15JUN22 AGL PHY 769.35C',18,18);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY 777C','2022-03-16',7,'closed_out',60,'0','111/2022','15JUN22 AGL PHY 769.35C',18,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 BHG PHY','2022-03-15',1,'traded',-10,'779','T3','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 BHG PHY','2022-03-16',2,'closed_out',10,'0','SIZE','15JUN22 BHG PHY CA1',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 BHG PHY CA1','2022-03-16',1,'reopened',-10,'0','SIZE','15JUN22 BHG PHY',12,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 BHG PHY CA1','2022-06-15',2,'expired',10,'','2022-06-15','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 SOL PHY','2022-03-15',1,'delivered',-1,'700','E1','15JUN22 SOL PHY 700C',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 SOL PHY','2022-03-17',2,'closed_out',1,'0','MOVE','14JUN22 SOL PHY',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 SOL PHY 700C','2022-03-15',1,'traded',-3,'779','T4','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 SOL PHY 700C','2022-03-15',2,'assigned',1,'0','E1','15JUN22 SOL PHY',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 SOL PHY 700C','2022-03-17',3,'closed_out',2,'0','MOVE','14JUN22 SOL PHY 700C',16,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-03-15',1,'transferred_in',5,'779','X1','A',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-06-15',2,'expired',-5,'800','2022-06-15','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 AGL PHY','2022-03-15',1,'taken_up',10,'779','G1','A',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 AGL PHY','2022-06-15',2,'expired',-10,'800','2022-06-15','',22,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 AGL PHY','2022-03-14',1,'brought_in',7,'770','Zoë/15JUN22 AGL PHY','',1,140737488355327);
INSERT INTO "exdate_movements" VALUES('Zoë','15JUN22 AGL PHY','2022-06-15',2,'expired',-7,'800','2022-06-15','',22,140737488355327);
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
INSERT INTO "exdate_positions" VALUES('A','14JUN22 SOL PHY','SOL','2022-06-14',0,2,'2022-06-14',22);
INSERT INTO "exdate_positions" VALUES('A','14JUN22 SOL PHY 700C','SOL','2022-06-14',0,2,'2022-06-14',22);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY','AGL','2022-06-15',0,14,'2022-06-15',22);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY 769.35C','AGL','2022-06-15',0,4,'2022-06-15',22);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY 769.53C','AGL','2022-06-15',0,2,'2022-03-16',9);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY 777C','AGL','2022-06-15',0,7,'2022-03-16',18);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 BHG PHY','BHG','2022-06-15',0,2,'2022-03-16',12);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 BHG PHY CA1','BHG','2022-06-15',0,2,'2022-06-15',22);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 SOL PHY','SOL','2022-06-15',0,2,'2022-03-17',16);
INSERT INTO "exdate_positions" VALUES('A','15JUN22 SOL PHY 700C','SOL','2022-06-15',0,3,'2022-03-17',16);
INSERT INTO "exdate_positions" VALUES('B','14JUN22 SOL PHY','SOL','2022-06-14',0,2,'2022-06-14',22);
INSERT INTO "exdate_positions" VALUES('B','14JUN22 SOL PHY 700C','SOL','2022-06-14',0,2,'2022-06-14',22);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY','AGL','2022-06-15',0,12,'2022-06-15',22);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY 769.35C','AGL','2022-06-15',0,4,'2022-06-15',22);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY 769.53C','AGL','2022-06-15',0,2,'2022-03-16',9);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY 777C','AGL','2022-06-15',0,7,'2022-03-16',18);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 BHG PHY','BHG','2022-06-15',0,2,'2022-03-16',12);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 BHG PHY CA1','BHG','2022-06-15',0,2,'2022-06-15',22);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 SOL PHY','SOL','2022-06-15',0,2,'2022-03-17',16);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 SOL PHY 700C','SOL','2022-06-15',0,3,'2022-03-17',16);
INSERT INTO "exdate_positions" VALUES('C','15JUN22 AGL PHY','AGL','2022-06-15',0,2,'2022-06-15',22);
INSERT INTO "exdate_positions" VALUES('D','15JUN22 AGL PHY','AGL','2022-06-15',0,2,'2022-06-15',22);
INSERT INTO "exdate_positions" VALUES('Zoë','15JUN22 AGL PHY','AGL','2022-06-15',0,2,'2022-06-15',22);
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
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-03-14',1,'780','100',1,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-03-15',1,'780','100',1,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-06-15',1,'800','',21,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY 777C','2022-03-14',1,'780','100',1,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY 777C','2022-03-15',1,'780','100',1,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 BHG PHY','2022-03-14',1,'780','100',1,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 BHG PHY','2022-03-15',1,'780','100',1,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 BHG PHY','2022-03-16',1,'1','',2,3);
CREATE INDEX exdate_events_openings ON exdate_events (substr(originator_id, length(rtrim(originator_id, replace(originator_id, ':', ''))) + 1)) WHERE originator_version = 1 AND substr(originator_id, 1, 8) = 'position';
CREATE UNIQUE INDEX exdate_events_by_stream ON exdate_events (originator_id, originator_version);
CREATE TRIGGER exdate_events_no_update BEFORE UPDATE ON exdate_events  BEGIN SELECT RAISE(FAIL, 'exdate_events is append-only'); END;
CREATE TRIGGER exdate_events_no_delete BEFORE DELETE ON exdate_events  BEGIN SELECT RAISE(FAIL, 'exdate_events is append-only'); END;
CREATE TRIGGER exdate_events_no_replace BEFORE INSERT ON exdate_events WHEN EXISTS (SELECT 1 FROM exdate_events WHERE id = NEW.id) OR EXISTS (SELECT 1 FROM exdate_events WHERE originator_id = NEW.originator_id AND originator_version = NEW.originator_version) BEGIN SELECT RAISE(FAIL, 'exdate_events is append-only'); END;
CREATE INDEX exdate_positions_by_expiry ON exdate_positions (account, expiry);
CREATE INDEX exdate_positions_by_contract ON exdate_positions (underlying, contract);
CREATE TRIGGER exdate_positions_deleted AFTER DELETE ON exdate_positions BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_movements_by_reference ON exdate_movements (reference, contract);
CREATE INDEX exdate_movements_dependent ON exdate_movements (account, date) WHERE (cause = 'brought_in' OR cause = 'given_up' OR cause = 'transferred_out' OR cause = 'exercised' OR cause = 'assigned');
CREATE TRIGGER exdate_movements_deleted AFTER DELETE ON exdate_movements BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_actions_by_underlying ON exdate_actions (underlying, ex_date);
CREATE TRIGGER exdate_actions_deleted AFTER DELETE ON exdate_actions BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_memberships_deleted AFTER DELETE ON exdate_memberships BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_prices_deleted AFTER DELETE ON exdate_prices BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_expiries_deleted AFTER DELETE ON exdate_expiries BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_corrections_deleted AFTER DELETE ON exdate_corrections BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_closes_deleted AFTER DELETE ON exdate_closes BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_closures_deleted AFTER DELETE ON exdate_closures BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
COMMIT;
