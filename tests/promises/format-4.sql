BEGIN TRANSACTION;
CREATE TABLE exdate_acknowledgements (
	id TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	withdrawn INTEGER NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (id, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_acknowledgements" VALUES('F20220314-063784bddd',1,0,14,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220314-69e6eba867',1,0,16,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220314-adbd53657b',1,0,15,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220314-c02a2ec136',1,0,15,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220315-6f5297a5aa',1,0,24,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220315-b24bf1b00f',1,0,25,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220315-b56d885a3f',1,0,29,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220315-cc84b4e9a5',1,0,17,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220316-53455f78e9',1,0,36,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220317-0f7582d21a',1,0,46,140737488355327);
INSERT INTO "exdate_acknowledgements" VALUES('F20220317-4f9b70f5cd',1,0,45,140737488355327);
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
INSERT INTO "exdate_actions" VALUES('111/2022',1,'announced','AGL','AGL','2022-03-16',19,20);
INSERT INTO "exdate_actions" VALUES('111/2022',2,'withdrawn','AGL','AGL','2022-03-16',20,140737488355327);
INSERT INTO "exdate_actions" VALUES('DIV',1,'announced','AGL','AGL','2022-03-16',20,32);
INSERT INTO "exdate_actions" VALUES('DIV',2,'applied','AGL','AGL','2022-03-16',32,140737488355327);
INSERT INTO "exdate_actions" VALUES('END',1,'announced','HDF','','2022-03-16',26,27);
INSERT INTO "exdate_actions" VALUES('END',2,'applied','HDF','','2022-03-16',27,140737488355327);
INSERT INTO "exdate_actions" VALUES('ORD',1,'announced','SOL','SOL','2022-03-17',41,42);
INSERT INTO "exdate_actions" VALUES('ORD',2,'applied','SOL','SOL','2022-03-17',42,140737488355327);
INSERT INTO "exdate_actions" VALUES('SPLIT',1,'announced','SOL','SOL','2022-03-16',21,33);
INSERT INTO "exdate_actions" VALUES('SPLIT',2,'applied','SOL','SOL','2022-03-16',33,34);
INSERT INTO "exdate_actions" VALUES('SPLIT',3,'reversed','SOL','SOL','2022-03-16',34,34);
INSERT INTO "exdate_actions" VALUES('SPLIT',4,'amended','SOL','SOL','2022-03-16',34,34);
INSERT INTO "exdate_actions" VALUES('SPLIT',5,'applied','SOL','SOL','2022-03-16',34,140737488355327);
INSERT INTO "exdate_actions" VALUES('TYPO',1,'announced','S0L','S0L','2022-03-15',22,30);
INSERT INTO "exdate_actions" VALUES('TYPO',2,'withdrawn','S0L','S0L','2022-03-15',30,140737488355327);
CREATE TABLE exdate_actual_expiries (
	contract TEXT NOT NULL, 
	date TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	actual_expiry TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (contract, date, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_actual_expiries" VALUES('15JUN22 HDF PHY','2022-03-14',1,'2022-03-15',8,140737488355327);
INSERT INTO "exdate_actual_expiries" VALUES('15JUN22 XYZ PHY','2022-03-14',1,'2022-03-18',11,12);
CREATE TABLE exdate_advices (
	kind TEXT NOT NULL, 
	id TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	date TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	cancelled INTEGER NOT NULL, 
	fields TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (kind, id, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_advices" VALUES('abandonment','N1',1,'2022-03-17','17MAR22 MTN PHY 90C',0,'{"abandonment_id": "N1", "date": "2022-03-17", "account": "C", "contract": "17MAR22 MTN PHY 90C", "quantity": "1"}',43,140737488355327);
INSERT INTO "exdate_advices" VALUES('allocation','DIV:A:15JUN22 AGL PHY',1,'','DIV',0,'{"action": "DIV", "account": "A", "contract": "15JUN22 AGL PHY", "before": "100", "after": "101"}',31,140737488355327);
INSERT INTO "exdate_advices" VALUES('cash','FEE1',1,'2022-03-14','C',0,'{"cash_id": "FEE1", "date": "2022-03-14", "account": "C", "amount": "-2000", "type": "fee"}',8,140737488355327);
INSERT INTO "exdate_advices" VALUES('cash','FEE2',1,'2022-03-14','C',0,'{"cash_id": "FEE2", "date": "2022-03-14", "account": "C", "amount": "-5", "type": "fee"}',8,9);
INSERT INTO "exdate_advices" VALUES('cash','FEE2',2,'2022-03-14','C',0,'{"cash_id": "FEE2", "date": "2022-03-14", "account": "C", "amount": "-6", "type": "fee"}',9,10);
INSERT INTO "exdate_advices" VALUES('cash','FEE2',3,'2022-03-14','C',1,'{"cash_id": "FEE2", "date": "2022-03-14", "account": "C", "amount": "-6", "type": "fee"}',10,140737488355327);
INSERT INTO "exdate_advices" VALUES('cash','FEE3',1,'2022-03-18','C',0,'{"cash_id": "FEE3", "date": "2022-03-18", "account": "C", "amount": "-7", "type": "fee"}',51,140737488355327);
INSERT INTO "exdate_advices" VALUES('distribution','2022-03-17:15JUN22 SOL PHY:dividend',1,'2022-03-17','15JUN22 SOL PHY',0,'{"date": "2022-03-17", "contract": "15JUN22 SOL PHY", "amount": "0.25", "type": "dividend"}',43,140737488355327);
INSERT INTO "exdate_advices" VALUES('distribution','2022-03-17:16MAR23 SOL CSH CFD SABOR:dividend',1,'2022-03-17','16MAR23 SOL CSH CFD SABOR',0,'{"date": "2022-03-17", "contract": "16MAR23 SOL CSH CFD SABOR", "amount": "0.5", "type": "dividend"}',43,140737488355327);
INSERT INTO "exdate_advices" VALUES('rate','RODI:2022-03-14',1,'2022-03-14','RODI',0,'{"date": "2022-03-14", "name": "RODI", "rate": "7.2"}',8,140737488355327);
INSERT INTO "exdate_advices" VALUES('rate','RODI:2022-03-15',1,'2022-03-15','RODI',0,'{"date": "2022-03-15", "name": "RODI", "rate": "7.2"}',23,39);
INSERT INTO "exdate_advices" VALUES('rate','RODI:2022-03-15',2,'2022-03-15','RODI',0,'{"date": "2022-03-15", "name": "RODI", "rate": "9"}',39,140737488355327);
INSERT INTO "exdate_advices" VALUES('rate','RODI:2022-03-16',1,'2022-03-16','RODI',0,'{"date": "2022-03-16", "name": "RODI", "rate": "7.2"}',35,140737488355327);
INSERT INTO "exdate_advices" VALUES('rate','RODI:2022-03-17',1,'2022-03-17','RODI',0,'{"date": "2022-03-17", "name": "RODI", "rate": "7.2"}',43,140737488355327);
INSERT INTO "exdate_advices" VALUES('rate','RODI:2022-03-18',1,'2022-03-18','RODI',0,'{"date": "2022-03-18", "name": "RODI", "rate": "9"}',11,12);
INSERT INTO "exdate_advices" VALUES('rate','SABOR:2022-03-14',1,'2022-03-14','SABOR',0,'{"date": "2022-03-14", "name": "SABOR", "rate": "3.6"}',8,140737488355327);
INSERT INTO "exdate_advices" VALUES('rate','SABOR:2022-03-15',1,'2022-03-15','SABOR',0,'{"date": "2022-03-15", "name": "SABOR", "rate": "3.6"}',38,140737488355327);
INSERT INTO "exdate_advices" VALUES('rate','SABOR:2022-03-16',1,'2022-03-16','SABOR',0,'{"date": "2022-03-16", "name": "SABOR", "rate": "3.6"}',35,140737488355327);
INSERT INTO "exdate_advices" VALUES('rate','SABOR:2022-03-17',1,'2022-03-17','SABOR',0,'{"date": "2022-03-17", "name": "SABOR", "rate": "3.6"}',43,140737488355327);
CREATE TABLE exdate_calendars (
	calendar TEXT NOT NULL, 
	year INTEGER NOT NULL, 
	version INTEGER NOT NULL, 
	days TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	PRIMARY KEY (calendar, year, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_calendars" VALUES('XJSE',2022,1,'{"weekend": [6, 7], "holidays": ["2022-03-21", "2022-04-15", "2022-04-18", "2022-04-27", "2022-05-02", "2022-06-16", "2022-08-09", "2022-12-16", "2022-12-26", "2022-12-27"], "weekend_sessions": [], "overruled": []}',3);
INSERT INTO "exdate_calendars" VALUES('XJSE',2022,2,'{"weekend": [6, 7], "holidays": ["2022-03-21", "2022-04-15", "2022-04-18", "2022-04-27", "2022-05-02", "2022-06-16", "2022-08-09", "2022-12-16", "2022-12-26", "2022-12-27"], "weekend_sessions": ["2022-05-07"], "overruled": ["2022-03-14"]}',48);
INSERT INTO "exdate_calendars" VALUES('XJSE',2022,3,'{"weekend": [6, 7], "holidays": ["2022-03-21", "2022-04-15", "2022-04-18", "2022-04-27", "2022-05-02", "2022-06-16", "2022-08-09", "2022-12-16", "2022-12-26", "2022-12-27"], "weekend_sessions": [], "overruled": ["2022-03-14"]}',49);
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
INSERT INTO "exdate_closures" VALUES('2022-04-05',1,0,48,140737488355327);
INSERT INTO "exdate_closures" VALUES('2022-04-09',1,2,49,140737488355327);
CREATE TABLE exdate_computed_distributions (
	date TEXT NOT NULL, 
	contract TEXT NOT NULL, 
	type TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	amount TEXT NOT NULL, 
	removed INTEGER NOT NULL, 
	PRIMARY KEY (date, contract, type, known_from)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_computed_distributions" VALUES('2022-03-15','16MAR23 AGL CSH CFD RODI','funding',28,'-0.156',0);
INSERT INTO "exdate_computed_distributions" VALUES('2022-03-15','16MAR23 SOL CSH CFD SABOR','funding',28,'-0.03',0);
INSERT INTO "exdate_computed_distributions" VALUES('2022-03-16','16MAR23 AGL CSH CFD RODI','dividend',37,'17.7',0);
INSERT INTO "exdate_computed_distributions" VALUES('2022-03-16','16MAR23 AGL CSH CFD RODI','funding',37,'-0.156',0);
INSERT INTO "exdate_computed_distributions" VALUES('2022-03-16','16MAR23 AGL CSH CFD RODI','funding',39,'-0.195',0);
INSERT INTO "exdate_computed_distributions" VALUES('2022-03-16','16MAR23 SOL CSH CFD SABOR','funding',38,'-0.03',0);
INSERT INTO "exdate_computed_distributions" VALUES('2022-03-17','16MAR23 AGL CSH CFD RODI','funding',47,'-0.1512',0);
INSERT INTO "exdate_computed_distributions" VALUES('2022-03-17','16MAR23 SOL CSH CFD SABOR','funding',47,'-0.015',0);
CREATE TABLE exdate_contracts (
	contract TEXT NOT NULL, 
	underlying TEXT NOT NULL, 
	expiry TEXT NOT NULL, 
	strike TEXT NOT NULL, 
	option_type TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	PRIMARY KEY (contract)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_contracts" VALUES('15JUN22 AGL PHY','AGL','2022-06-15','','',7);
INSERT INTO "exdate_contracts" VALUES('15JUN22 HDF PHY','HDF','2022-06-15','','',8);
INSERT INTO "exdate_contracts" VALUES('15JUN22 SOL PHY','SOL','2022-06-15','','',3);
INSERT INTO "exdate_contracts" VALUES('16MAR23 AGL CSH CFD RODI','AGL','2023-03-16','','',7);
INSERT INTO "exdate_contracts" VALUES('16MAR23 SOL CSH CFD SABOR','SOL','2023-03-16','','',8);
INSERT INTO "exdate_contracts" VALUES('17MAR22 MTN PHY','MTN','2022-03-17','','',8);
INSERT INTO "exdate_contracts" VALUES('17MAR22 MTN PHY 150C','MTN','2022-03-17','150','call',8);
INSERT INTO "exdate_contracts" VALUES('17MAR22 MTN PHY 90C','MTN','2022-03-17','90','call',8);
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
INSERT INTO "exdate_corrections" VALUES('R1','trade',1,'T4','0b86ee64a384dfbf',9);
INSERT INTO "exdate_corrections" VALUES('R2','cash',1,'FEE2','a98bc6a72b7cb496',9);
INSERT INTO "exdate_corrections" VALUES('R3','trade',1,'T8','19766ed6ccb2f4a3',9);
CREATE TABLE exdate_days (
	version INTEGER NOT NULL, 
	date TEXT NOT NULL, 
	previous TEXT NOT NULL, 
	overrode INTEGER NOT NULL, 
	known_from INTEGER NOT NULL, 
	PRIMARY KEY (version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_days" VALUES(1,'2022-03-11','2022-03-10',0,4);
INSERT INTO "exdate_days" VALUES(2,'2022-03-11','',0,5);
INSERT INTO "exdate_days" VALUES(3,'2022-03-11','2022-03-10',0,6);
INSERT INTO "exdate_days" VALUES(4,'2022-03-14','2022-03-11',0,18);
INSERT INTO "exdate_days" VALUES(5,'2022-03-15','2022-03-14',0,28);
INSERT INTO "exdate_days" VALUES(6,'2022-03-16','2022-03-15',1,37);
INSERT INTO "exdate_days" VALUES(7,'2022-03-17','2022-03-16',0,47);
CREATE TABLE exdate_dues (
	account TEXT NOT NULL, 
	date TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	member TEXT NOT NULL, 
	clearing_member TEXT NOT NULL, 
	variation TEXT NOT NULL, 
	cash TEXT NOT NULL, 
	correction TEXT NOT NULL, 
	due TEXT NOT NULL, 
	payable TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	PRIMARY KEY (account, date, version, member, clearing_member)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_dues" VALUES('A','2022-03-14',4,'M','CM','10000','0','0','10000','10000',18);
INSERT INTO "exdate_dues" VALUES('A','2022-03-15',5,'M','CM','0','0','0','0','0',28);
INSERT INTO "exdate_dues" VALUES('A','2022-03-16',6,'M','CM','-164500','0','0','-164500','-164500',37);
INSERT INTO "exdate_dues" VALUES('A','2022-03-17',7,'M','CM','0','0','0','0','0',47);
INSERT INTO "exdate_dues" VALUES('B','2022-03-14',4,'M','CM','-10000','0','0','-10000','-10000',18);
INSERT INTO "exdate_dues" VALUES('B','2022-03-15',5,'M','CM','0','156','0','156','156',28);
INSERT INTO "exdate_dues" VALUES('B','2022-03-16',6,'M','CM','188500','-17544','0','170956','170956',37);
INSERT INTO "exdate_dues" VALUES('B','2022-03-17',7,'M','CM','0','151.2','39','190.2','190.2',47);
INSERT INTO "exdate_dues" VALUES('C','2022-03-11',1,'M','CM','0','0','0','0','0',4);
INSERT INTO "exdate_dues" VALUES('C','2022-03-11',3,'M','CM','0','0','0','0','0',6);
INSERT INTO "exdate_dues" VALUES('C','2022-03-14',4,'M','CM','-6990','-2000','0','-8990','-8990',18);
INSERT INTO "exdate_dues" VALUES('C','2022-03-15',5,'M','CM','300','-6','0','294','294',28);
INSERT INTO "exdate_dues" VALUES('C','2022-03-16',6,'M','CM','-117600','0','0','-117600','-117600',37);
INSERT INTO "exdate_dues" VALUES('C','2022-03-17',7,'M','CM','-1010','444','-6','-572','-572',47);
INSERT INTO "exdate_dues" VALUES('D','2022-03-11',1,'M','CM','0','0','0','0','0',4);
INSERT INTO "exdate_dues" VALUES('D','2022-03-11',3,'M','CM','0','0','0','0','0',6);
INSERT INTO "exdate_dues" VALUES('D','2022-03-14',4,'M','CM','6990','0','0','6990','6990',18);
INSERT INTO "exdate_dues" VALUES('D','2022-03-15',5,'M','CM','-300','6','0','-294','-294',28);
INSERT INTO "exdate_dues" VALUES('D','2022-03-16',6,'M','CM','164500','0','0','164500','164500',37);
INSERT INTO "exdate_dues" VALUES('D','2022-03-17',7,'M','CM','1010','-444','6','572','572',47);
INSERT INTO "exdate_dues" VALUES('E','2022-03-14',4,'M','CM','0','0','0','0','0',18);
INSERT INTO "exdate_dues" VALUES('E','2022-03-15',5,'M2','CM','0','0','0','0','0',28);
INSERT INTO "exdate_dues" VALUES('E','2022-03-16',6,'M2','CM','-122400','0','0','-122400','-122400',37);
INSERT INTO "exdate_dues" VALUES('E','2022-03-17',7,'M2','CM','0','0','0','0','0',47);
INSERT INTO "exdate_dues" VALUES('F','2022-03-14',4,'M','CM','0','0','0','0','0',18);
INSERT INTO "exdate_dues" VALUES('F','2022-03-15',5,'M','CM','0','-156','0','-156','-156',28);
INSERT INTO "exdate_dues" VALUES('F','2022-03-16',6,'M','CM','-24000','17544','0','-6456','-6456',37);
INSERT INTO "exdate_dues" VALUES('F','2022-03-17',7,'M','CM','0','-151.2','-39','-190.2','-190.2',47);
INSERT INTO "exdate_dues" VALUES('HOUSE','2022-03-16',6,'M','CM','75500','0','0','75500','75500',37);
INSERT INTO "exdate_dues" VALUES('HOUSE','2022-03-17',7,'M','CM','0','0','0','0','0',47);
CREATE TABLE exdate_events (
	id INTEGER NOT NULL, 
	originator_id TEXT NOT NULL, 
	originator_version INTEGER NOT NULL, 
	topic TEXT NOT NULL, 
	state TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "exdate_events" VALUES(1,'market',1,'exdate.market.configured','{"schema":1,"version":1,"market":{"currency":"ZAR","calendar":"XJSE","zone":"Africa/Johannesburg","book":"market","strict":true,"tolerance":"0.25","exercise":"automatic","options":"variation","approval":[],"allocation":"nearest","method":"quantity","payout_method":"quantity","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2,"size":4,"strike_tick":null},"dividends":"computed","day_count":360,"rounding_account":"HOUSE","stop_on":["unusual_cash"],"cash_limit":"1000"}}');
INSERT INTO "exdate_events" VALUES(2,'commits',1,'exdate.commit.sealed','{"schema":1,"version":1,"time":"2022-03-11T16:00:00Z","actor":"ops","reason":null,"command":"configure jse","files":[],"approver":null,"hash":"ff748053b76baa9ffed95111abaa5499787be407ad38d9b7f0ad5731df4bd510"}');
INSERT INTO "exdate_events" VALUES(3,'membership:A:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"A","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(4,'membership:B:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"B","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(5,'membership:C:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"C","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(6,'membership:D:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"D","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(7,'membership:E:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"E","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(8,'membership:F:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"F","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(9,'membership:HOUSE:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"HOUSE","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(10,'commits',2,'exdate.commit.sealed','{"schema":1,"version":2,"time":"2022-03-11T16:00:00.000001Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"f6e2b0db2d794cd39196b543529d1b3528f481ca96ce94b86857954b7502bfb4"}');
INSERT INTO "exdate_events" VALUES(11,'price:15JUN22 SOL PHY:2022-03-11',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-11","contract":"15JUN22 SOL PHY","price":"300","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(12,'position:C:15JUN22 SOL PHY',1,'exdate.position.brought_in','{"schema":1,"version":1,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-11","quantity":4,"price":"300","reference":"C/15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(13,'position:D:15JUN22 SOL PHY',1,'exdate.position.brought_in','{"schema":1,"version":1,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-11","quantity":-4,"price":"300","reference":"D/15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(14,'calendar:2022:XJSE',1,'exdate.calendar.recorded','{"schema":1,"version":1,"calendar":"XJSE","year":2022,"weekend":[6,7],"holidays":["2022-03-21","2022-04-15","2022-04-18","2022-04-27","2022-05-02","2022-06-16","2022-08-09","2022-12-16","2022-12-26","2022-12-27"],"weekend_sessions":[],"overruled":[]}');
INSERT INTO "exdate_events" VALUES(15,'commits',3,'exdate.commit.sealed','{"schema":1,"version":3,"time":"2022-03-11T16:00:00.000002Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"6602c418d950d753fea45f0734643520e1fadc60877c5bf03b0a4aaff94fb9db"}');
INSERT INTO "exdate_events" VALUES(16,'closes',1,'exdate.day.closed','{"schema":1,"version":1,"date":"2022-03-11","previous":"2022-03-10","dues":[{"account":"C","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"},{"account":"D","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"}],"overridden":[],"left_open":[],"former":[],"carried":[]}');
INSERT INTO "exdate_events" VALUES(17,'commits',4,'exdate.commit.sealed','{"schema":1,"version":4,"time":"2022-03-11T16:00:00.000003Z","actor":"ops","reason":null,"command":"close-day 2022-03-11","files":[],"approver":null,"hash":"d633ced836502afdf98ba3fb86c91ac126d0175452f6b64d525db9f74c192cf8"}');
INSERT INTO "exdate_events" VALUES(18,'closes',2,'exdate.day.reopened','{"schema":1,"version":2,"date":"2022-03-11"}');
INSERT INTO "exdate_events" VALUES(19,'undone',1,'exdate.commit.undone','{"schema":1,"version":1,"commit":4,"by":5}');
INSERT INTO "exdate_events" VALUES(20,'commits',5,'exdate.commit.sealed','{"schema":1,"version":5,"time":"2022-03-11T16:00:00.000004Z","actor":"ops","reason":"closed too soon","command":"undo 4","files":[],"approver":null,"hash":"66c3d415888098836f8c31541449143b591122154d3a8a80662252b1397ea895"}');
INSERT INTO "exdate_events" VALUES(21,'closes',3,'exdate.day.closed','{"schema":1,"version":3,"date":"2022-03-11","previous":"2022-03-10","dues":[{"account":"C","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"},{"account":"D","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"}],"overridden":[],"left_open":[],"former":[],"carried":[]}');
INSERT INTO "exdate_events" VALUES(22,'commits',6,'exdate.commit.sealed','{"schema":1,"version":6,"time":"2022-03-11T16:00:00.000005Z","actor":"ops","reason":null,"command":"close-day 2022-03-11","files":[],"approver":null,"hash":"149c6f0137b140a64d332a1db1d9cb71f5d54fcf715a8fc7a272e0ec2195a134"}');
INSERT INTO "exdate_events" VALUES(23,'position:A:15JUN22 AGL PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-14","quantity":100,"price":"778","reference":"T1","attributes":{"order_id":"O-17"}}');
INSERT INTO "exdate_events" VALUES(24,'position:B:15JUN22 AGL PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-14","quantity":-100,"price":"778","reference":"T1","attributes":{"order_id":"O-17"}}');
INSERT INTO "exdate_events" VALUES(25,'position:B:16MAR23 AGL CSH CFD RODI',1,'exdate.position.traded','{"schema":1,"version":1,"account":"B","contract":"16MAR23 AGL CSH CFD RODI","date":"2022-03-14","quantity":-10,"price":"780","reference":"T2"}');
INSERT INTO "exdate_events" VALUES(26,'position:F:16MAR23 AGL CSH CFD RODI',1,'exdate.position.traded','{"schema":1,"version":1,"account":"F","contract":"16MAR23 AGL CSH CFD RODI","date":"2022-03-14","quantity":10,"price":"780","reference":"T2"}');
INSERT INTO "exdate_events" VALUES(27,'request:gateway-1',1,'exdate.request.noted','{"schema":1,"version":1,"id":"gateway-1","digest":"7b64a91e03fa1c52e1acc96a10b72e6aa5d53d68f74ca799a8c676f26951bb0b","commit":7,"reply":"{\"commit\": 7, \"changed\": true, \"restated\": [], \"warnings\": [], \"tallies\": [{\"kind\": \"trade\", \"recorded\": 1, \"amended\": 0, \"unchanged\": 0, \"cancelled\": 0}], \"readings\": [], \"money_moved\": [], \"proposal\": null}"}');
INSERT INTO "exdate_events" VALUES(28,'request:gateway-2',1,'exdate.request.noted','{"schema":1,"version":1,"id":"gateway-2","digest":"9a6f79d4ac8b995badccf112fd6580aae16a5b79597457bcb0e6dbf72dff36ff","commit":7,"reply":"{\"commit\": 7, \"changed\": true, \"restated\": [], \"warnings\": [], \"tallies\": [{\"kind\": \"trade\", \"recorded\": 1, \"amended\": 0, \"unchanged\": 0, \"cancelled\": 0}], \"readings\": [], \"money_moved\": [], \"proposal\": null}"}');
INSERT INTO "exdate_events" VALUES(29,'commits',7,'exdate.commit.sealed','{"schema":1,"version":7,"time":"2022-03-14T16:00:00Z","actor":"ops","reason":null,"command":"record --batch","files":[],"approver":null,"hash":"d76c4387a2b3773c429672733a6f192602000ac688e2c167a217e7c14f5b178b"}');
INSERT INTO "exdate_events" VALUES(30,'price:15JUN22 AGL PHY:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"15JUN22 AGL PHY","price":"779","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(31,'price:16MAR23 AGL CSH CFD RODI:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"16MAR23 AGL CSH CFD RODI","price":"780","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(32,'price:15JUN22 SOL PHY:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"15JUN22 SOL PHY","price":"300","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(33,'price:16MAR23 SOL CSH CFD SABOR:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"16MAR23 SOL CSH CFD SABOR","price":"300","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(34,'price:17MAR22 MTN PHY:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"17MAR22 MTN PHY","price":"100","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(35,'price:17MAR22 MTN PHY 90C:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"17MAR22 MTN PHY 90C","price":"10","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(36,'price:17MAR22 MTN PHY 150C:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"17MAR22 MTN PHY 150C","price":"0.1","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(37,'price:15JUN22 HDF PHY:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"15JUN22 HDF PHY","price":"50","size":"100","open_interest":null,"actual_expiry":"2022-03-15"}}');
INSERT INTO "exdate_events" VALUES(38,'position:C:15JUN22 AGL PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-03-14","quantity":100,"price":"779","reference":"T3"}');
INSERT INTO "exdate_events" VALUES(39,'position:C:15JUN22 AGL PHY',2,'exdate.position.given_up','{"schema":1,"version":2,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-03-14","quantity":-50,"price":"779","reference":"G1","counterpart":"T3"}');
INSERT INTO "exdate_events" VALUES(40,'position:C:15JUN22 HDF PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"C","contract":"15JUN22 HDF PHY","date":"2022-03-14","quantity":3,"price":"50","reference":"T7"}');
INSERT INTO "exdate_events" VALUES(41,'position:C:16MAR23 SOL CSH CFD SABOR',1,'exdate.position.traded','{"schema":1,"version":1,"account":"C","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-14","quantity":2,"price":"300","reference":"T6"}');
INSERT INTO "exdate_events" VALUES(42,'position:C:17MAR22 MTN PHY',1,'exdate.position.delivered','{"schema":1,"version":1,"account":"C","contract":"17MAR22 MTN PHY","date":"2022-03-14","quantity":1,"price":"150","reference":"X1C","counterpart":"17MAR22 MTN PHY 150C"}');
INSERT INTO "exdate_events" VALUES(43,'position:C:17MAR22 MTN PHY 150C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"C","contract":"17MAR22 MTN PHY 150C","date":"2022-03-14","quantity":2,"price":"10","reference":"T5"}');
INSERT INTO "exdate_events" VALUES(44,'position:C:17MAR22 MTN PHY 150C',2,'exdate.position.exercised','{"schema":1,"version":2,"account":"C","contract":"17MAR22 MTN PHY 150C","date":"2022-03-14","quantity":-1,"price":"0","reference":"X1C","counterpart":"17MAR22 MTN PHY"}');
INSERT INTO "exdate_events" VALUES(45,'position:C:17MAR22 MTN PHY 90C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":5,"price":"10","reference":"T4"}');
INSERT INTO "exdate_events" VALUES(46,'position:C:17MAR22 MTN PHY 90C',2,'exdate.position.traded','{"schema":1,"version":2,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":1,"price":"10","reference":"T8"}');
INSERT INTO "exdate_events" VALUES(47,'position:D:15JUN22 AGL PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"D","contract":"15JUN22 AGL PHY","date":"2022-03-14","quantity":-100,"price":"779","reference":"T3"}');
INSERT INTO "exdate_events" VALUES(48,'position:D:15JUN22 HDF PHY',1,'exdate.position.traded','{"schema":1,"version":1,"account":"D","contract":"15JUN22 HDF PHY","date":"2022-03-14","quantity":-3,"price":"50","reference":"T7"}');
INSERT INTO "exdate_events" VALUES(49,'position:D:16MAR23 SOL CSH CFD SABOR',1,'exdate.position.traded','{"schema":1,"version":1,"account":"D","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-14","quantity":-2,"price":"300","reference":"T6"}');
INSERT INTO "exdate_events" VALUES(50,'position:D:17MAR22 MTN PHY',1,'exdate.position.delivered','{"schema":1,"version":1,"account":"D","contract":"17MAR22 MTN PHY","date":"2022-03-14","quantity":-1,"price":"150","reference":"X1D","counterpart":"17MAR22 MTN PHY 150C"}');
INSERT INTO "exdate_events" VALUES(51,'position:D:17MAR22 MTN PHY 150C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"D","contract":"17MAR22 MTN PHY 150C","date":"2022-03-14","quantity":-2,"price":"10","reference":"T5"}');
INSERT INTO "exdate_events" VALUES(52,'position:D:17MAR22 MTN PHY 150C',2,'exdate.position.assigned','{"schema":1,"version":2,"account":"D","contract":"17MAR22 MTN PHY 150C","date":"2022-03-14","quantity":1,"price":"0","reference":"X1D","counterpart":"17MAR22 MTN PHY"}');
INSERT INTO "exdate_events" VALUES(53,'position:D:17MAR22 MTN PHY 90C',1,'exdate.position.traded','{"schema":1,"version":1,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":-5,"price":"10","reference":"T4"}');
INSERT INTO "exdate_events" VALUES(54,'position:D:17MAR22 MTN PHY 90C',2,'exdate.position.traded','{"schema":1,"version":2,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":-1,"price":"10","reference":"T8"}');
INSERT INTO "exdate_events" VALUES(55,'position:E:15JUN22 AGL PHY',1,'exdate.position.taken_up','{"schema":1,"version":1,"account":"E","contract":"15JUN22 AGL PHY","date":"2022-03-14","quantity":50,"price":"779","reference":"G1","counterpart":"C"}');
INSERT INTO "exdate_events" VALUES(56,'cash:FEE1',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"cash_id":"FEE1","date":"2022-03-14","account":"C","amount":"-2000","type":"fee"}}');
INSERT INTO "exdate_events" VALUES(57,'cash:FEE2',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"cash_id":"FEE2","date":"2022-03-14","account":"C","amount":"-5","type":"fee"}}');
INSERT INTO "exdate_events" VALUES(58,'rate:RODI:2022-03-14',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-14","name":"RODI","rate":"7.2"}}');
INSERT INTO "exdate_events" VALUES(59,'rate:SABOR:2022-03-14',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-14","name":"SABOR","rate":"3.6"}}');
INSERT INTO "exdate_events" VALUES(60,'commits',8,'exdate.commit.sealed','{"schema":1,"version":8,"time":"2022-03-14T16:00:00.000001Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"2be3c08bbbe42bd766a7384c48bca8d126eeb553a2d4601f98cc117a461c5a1b"}');
INSERT INTO "exdate_events" VALUES(61,'correction:trade:R1',1,'exdate.correction.noted','{"schema":1,"version":1,"kind":"trade","report":"R1","id":"T4","digest":"0b86ee64a384dfbf"}');
INSERT INTO "exdate_events" VALUES(62,'correction:trade:R3',1,'exdate.correction.noted','{"schema":1,"version":1,"kind":"trade","report":"R3","id":"T8","digest":"19766ed6ccb2f4a3"}');
INSERT INTO "exdate_events" VALUES(63,'position:C:17MAR22 MTN PHY 90C',3,'exdate.position.amended','{"schema":1,"version":3,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":-5,"price":"10","reference":"T4","undoes":1}');
INSERT INTO "exdate_events" VALUES(64,'position:C:17MAR22 MTN PHY 90C',4,'exdate.position.cancelled','{"schema":1,"version":4,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":-1,"price":"10","reference":"T8","undoes":2}');
INSERT INTO "exdate_events" VALUES(65,'position:C:17MAR22 MTN PHY 90C',5,'exdate.position.traded','{"schema":1,"version":5,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":6,"price":"10","reference":"T4","attributes":{"trader":"desk-2"}}');
INSERT INTO "exdate_events" VALUES(66,'position:D:17MAR22 MTN PHY 90C',3,'exdate.position.amended','{"schema":1,"version":3,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":5,"price":"10","reference":"T4","undoes":1}');
INSERT INTO "exdate_events" VALUES(67,'position:D:17MAR22 MTN PHY 90C',4,'exdate.position.cancelled','{"schema":1,"version":4,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":1,"price":"10","reference":"T8","undoes":2}');
INSERT INTO "exdate_events" VALUES(68,'position:D:17MAR22 MTN PHY 90C',5,'exdate.position.traded','{"schema":1,"version":5,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":-6,"price":"10","reference":"T4","attributes":{"trader":"desk-2"}}');
INSERT INTO "exdate_events" VALUES(69,'cash:FEE2',2,'exdate.advice.recorded','{"schema":1,"version":2,"advice":{"cash_id":"FEE2","date":"2022-03-14","account":"C","amount":"-6","type":"fee"}}');
INSERT INTO "exdate_events" VALUES(70,'correction:cash:R2',1,'exdate.correction.noted','{"schema":1,"version":1,"kind":"cash","report":"R2","id":"FEE2","digest":"a98bc6a72b7cb496"}');
INSERT INTO "exdate_events" VALUES(71,'commits',9,'exdate.commit.sealed','{"schema":1,"version":9,"time":"2022-03-14T16:00:00.000002Z","actor":"ops","reason":"typos","command":"record","files":[],"approver":null,"hash":"388f686c1a64d72c83a2df327510380a62622b60b8d439526a101c0120017e47"}');
INSERT INTO "exdate_events" VALUES(72,'cash:FEE2',3,'exdate.advice.cancelled','{"schema":1,"version":3,"advice":{"cash_id":"FEE2","date":"2022-03-14","account":"C","amount":"-6","type":"fee"}}');
INSERT INTO "exdate_events" VALUES(73,'commits',10,'exdate.commit.sealed','{"schema":1,"version":10,"time":"2022-03-14T16:00:00.000003Z","actor":"ops","reason":"waived","command":"cancel FEE2","files":[],"approver":null,"hash":"45d36ad7052f3f297476a49da56a329a0fb313e662284c1dbf50ceb126d2ab6c"}');
INSERT INTO "exdate_events" VALUES(74,'membership:G:always',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"G","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(75,'price:15JUN22 XYZ PHY:2022-03-14',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-14","contract":"15JUN22 XYZ PHY","price":"1","size":null,"open_interest":null,"actual_expiry":"2022-03-18"}}');
INSERT INTO "exdate_events" VALUES(76,'position:C:17MAR22 MTN PHY 90C',6,'exdate.position.traded','{"schema":1,"version":6,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":1,"price":"10","reference":"T9"}');
INSERT INTO "exdate_events" VALUES(77,'position:D:17MAR22 MTN PHY 90C',6,'exdate.position.traded','{"schema":1,"version":6,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":-1,"price":"10","reference":"T9"}');
INSERT INTO "exdate_events" VALUES(78,'rate:RODI:2022-03-18',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-18","name":"RODI","rate":"9"}}');
INSERT INTO "exdate_events" VALUES(79,'commits',11,'exdate.commit.sealed','{"schema":1,"version":11,"time":"2022-03-14T16:00:00.000004Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"dfbbc4605d239c1a74de60acfcfe3e7cb394b88ff5bc50bc60d6bd6c05152fd6"}');
INSERT INTO "exdate_events" VALUES(80,'price:15JUN22 XYZ PHY:2022-03-14',2,'exdate.price.removed','{"schema":1,"version":2,"settlement":{"date":"2022-03-14","contract":"15JUN22 XYZ PHY","price":"1","size":null,"open_interest":null,"actual_expiry":"2022-03-18"}}');
INSERT INTO "exdate_events" VALUES(81,'membership:G:always',2,'exdate.membership.removed','{"schema":1,"version":2,"membership":{"account":"G","member":"M","clearing_member":"CM","start":null}}');
INSERT INTO "exdate_events" VALUES(82,'rate:RODI:2022-03-18',2,'exdate.advice.removed','{"schema":1,"version":2,"advice":{"date":"2022-03-18","name":"RODI","rate":"9"}}');
INSERT INTO "exdate_events" VALUES(83,'undone',2,'exdate.commit.undone','{"schema":1,"version":2,"commit":11,"by":12}');
INSERT INTO "exdate_events" VALUES(84,'position:C:17MAR22 MTN PHY 90C',7,'exdate.position.retracted','{"schema":1,"version":7,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":-1,"price":"10","reference":"T9","undoes":6}');
INSERT INTO "exdate_events" VALUES(85,'position:D:17MAR22 MTN PHY 90C',7,'exdate.position.retracted','{"schema":1,"version":7,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-14","quantity":1,"price":"10","reference":"T9","undoes":6}');
INSERT INTO "exdate_events" VALUES(86,'commits',12,'exdate.commit.sealed','{"schema":1,"version":12,"time":"2022-03-14T16:00:00.000005Z","actor":"ops","reason":"wrong file","command":"undo 11","files":[],"approver":null,"hash":"1fc97d8ff951996717dffcd523f93cc7c4fa55777a6ba12caf12232b461e8fa8"}');
INSERT INTO "exdate_events" VALUES(87,'statement:2022-03-14',1,'exdate.statement.recorded','{"schema":1,"version":1,"date":"2022-03-14","accounts":["A"],"underlyings":null,"contracts":null,"held":[["A","15JUN22 AGL PHY",100]]}');
INSERT INTO "exdate_events" VALUES(88,'commits',13,'exdate.commit.sealed','{"schema":1,"version":13,"time":"2022-03-14T16:00:00.000006Z","actor":"ops","reason":null,"command":"reconcile --as-of 2022-03-14 --record","files":[],"approver":null,"hash":"8c0baf65793065f2f274a569b2f238f6ec9c2f489b93f3ea981c850de269e5fd"}');
INSERT INTO "exdate_events" VALUES(89,'finding:F20220314-063784bddd',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"unusual_cash","message":"cash FEE1 (fee of -2000 to C on 2022-03-14) is over the cash_limit of ZAR 1,000.00. The amount at stake is ZAR 2,000.00. Correct it with import --amend, or cancel it. If it is right, run: acknowledge F20220314-063784bddd --reason TEXT","stops_close":true,"date":"2022-03-14","contract":null,"action":null,"accounts":["C"],"id":"F20220314-063784bddd","underlying":null,"reference":"FEE1","amount":"2000","acknowledged_by":null,"acknowledged_in":null,"reason":null},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(90,'commits',14,'exdate.commit.sealed','{"schema":1,"version":14,"time":"2022-03-14T16:00:00.000007Z","actor":"ops","reason":"confirmed","command":"acknowledge --code unusual_cash --as-of 2022-03-14","files":[],"approver":null,"hash":"fc558d55f2bc735873ddbbd85c99c95dbdf27bfd83fe37955401243e035472a0"}');
INSERT INTO "exdate_events" VALUES(91,'finding:F20220314-adbd53657b',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"unusual_exercise","message":"exercise X1C, 1 of 17MAR22 MTN PHY 150C on 2022-03-14, is out of the money by 50: its future is at 100. The amount at stake is ZAR 5,000.00. Correct it with import --amend, or cancel it. If it is right, run: acknowledge F20220314-adbd53657b --reason TEXT","stops_close":false,"date":"2022-03-14","contract":"17MAR22 MTN PHY 150C","action":null,"accounts":["C"],"id":"F20220314-adbd53657b","underlying":"MTN","reference":"X1C","amount":"5000","acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(92,'finding:F20220314-c02a2ec136',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"unusual_exercise","message":"exercise X1D, 1 of 17MAR22 MTN PHY 150C on 2022-03-14, is out of the money by 50: its future is at 100. The amount at stake is ZAR 5,000.00. Correct it with import --amend, or cancel it. If it is right, run: acknowledge F20220314-c02a2ec136 --reason TEXT","stops_close":false,"date":"2022-03-14","contract":"17MAR22 MTN PHY 150C","action":null,"accounts":["D"],"id":"F20220314-c02a2ec136","underlying":"MTN","reference":"X1D","amount":"5000","acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(93,'commits',15,'exdate.commit.sealed','{"schema":1,"version":15,"time":"2022-03-14T16:00:00.000008Z","actor":"ops","reason":"confirmed","command":"acknowledge --code unusual_exercise --as-of 2022-03-14","files":[],"approver":null,"hash":"b04f6652591cc1eafd826399dc99d06ccc35286ba2ead032766dc0e18cf301bd"}');
INSERT INTO "exdate_events" VALUES(94,'finding:F20220314-69e6eba867',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"unusual_option_price","message":"trade T5, 2 of 17MAR22 MTN PHY 150C on 2022-03-14, is at 10, and the settlement price is 0.1. Is one of them in cents? The amount at stake is ZAR 1,980.00. Correct it with import --amend, or cancel it. If it is right, run: acknowledge F20220314-69e6eba867 --reason TEXT","stops_close":false,"date":"2022-03-14","contract":"17MAR22 MTN PHY 150C","action":null,"accounts":["C","D"],"id":"F20220314-69e6eba867","underlying":"MTN","reference":"T5","amount":"1980","acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(95,'commits',16,'exdate.commit.sealed','{"schema":1,"version":16,"time":"2022-03-14T16:00:00.000009Z","actor":"ops","reason":"confirmed","command":"acknowledge --code unusual_option_price --as-of 2022-03-14","files":[],"approver":null,"hash":"69b1754c84333968e29a5a87af231a61cd878a8a916979e1b227806a4ce13754"}');
INSERT INTO "exdate_events" VALUES(96,'finding:F20220315-cc84b4e9a5',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"early_expiry_expected","message":"the prices of 15JUN22 HDF PHY say that they will expire on 2022-03-15, and no action says so. Announce and apply an early_expiry of HDF with ldt = 2022-03-15, or an expiry_change to that date. If it is right, run: acknowledge F20220315-cc84b4e9a5 --reason TEXT","stops_close":false,"date":"2022-03-15","contract":null,"action":null,"accounts":[],"id":"F20220315-cc84b4e9a5","underlying":"HDF","reference":null,"amount":null,"acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(97,'commits',17,'exdate.commit.sealed','{"schema":1,"version":17,"time":"2022-03-14T16:00:00.000010Z","actor":"ops","reason":"confirmed","command":"acknowledge --code early_expiry_expected --as-of 2022-03-14","files":[],"approver":null,"hash":"1035893666f7cae005ba4165522304030a0c39cce6d18ed5b152dc41e4b39edf"}');
INSERT INTO "exdate_events" VALUES(98,'closes',4,'exdate.day.closed','{"schema":1,"version":4,"date":"2022-03-14","previous":"2022-03-11","dues":[{"account":"A","member":"M","clearing_member":"CM","variation":"10000","correction":"0","cash":"0","payable":"10000"},{"account":"B","member":"M","clearing_member":"CM","variation":"-10000","correction":"0","cash":"0","payable":"-10000"},{"account":"C","member":"M","clearing_member":"CM","variation":"-6990","correction":"0","cash":"-2000","payable":"-8990"},{"account":"D","member":"M","clearing_member":"CM","variation":"6990","correction":"0","cash":"0","payable":"6990"},{"account":"E","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"},{"account":"F","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"}],"overridden":[],"left_open":[],"former":[],"carried":[]}');
INSERT INTO "exdate_events" VALUES(99,'commits',18,'exdate.commit.sealed','{"schema":1,"version":18,"time":"2022-03-14T16:00:00.000011Z","actor":"ops","reason":null,"command":"close-day 2022-03-14","files":[],"approver":null,"hash":"2a730f2a3bee6d3ff10113505d16815312421d1d00acbc78f038a874af0a31a8"}');
INSERT INTO "exdate_events" VALUES(100,'action:111/2022',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"0","currency":"ZAR","special_dividend":"7.5","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"33a8e31f4d4907b2b5b98c29920a684c7905feba4d27694c120d16a845634cef","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY"],"warnings":[]}}}');
INSERT INTO "exdate_events" VALUES(101,'document:33a8e31f4d4907b2b5b98c29920a684c7905feba4d27694c120d16a845634cef',1,'exdate.document.kept','{"schema":1,"version":1,"sha256":"33a8e31f4d4907b2b5b98c29920a684c7905feba4d27694c120d16a845634cef","base64":"TnVtYmVyOiAxMTEvMjAyMgoKU1VCSkVDVDogQW5nbG8gQW1lcmljYW4gKEFHTCk6IHNwZWNpYWwgZGl2aWRlbmQsIDE2IE1hcmNoIDIwMjIgKEV4LWRhdGUpCgpIb2xkZXJzIGdldCBhIHNwZWNpYWwgZGl2aWRlbmQgb2YgNzUwIGNlbnRzIHBlciBzaGFyZS4KCldoYXQgY291bnRzIGlzIHRoZSBib29rIGF0IGNsb3NlIG9mIGJ1c2luZXNzIG9uIDE1IE1hcmNoIDIwMjIgKExEVCkuIENoYW5nZXMgYXJlIG1hZGUgdG8gQUdMCnBvc2l0aW9ucyBiZWZvcmUgdHJhZGluZyBvcGVucyBvbiAxNiBNYXJjaCAyMDIyIChFeC1kYXRlKSwgZm9yIGluc3RhbmNlIGluOgoKICAgIDE1SlVOMjIgQUdMIFBIWQoKRXhhbXBsZSwgc3VwcG9zaW5nIHRoYXQgdGhlIGNsb3NpbmcgcHJpY2Ugb24gTERUIGlzIDc3OS4wMDoKCiAgICBBZGp1c3RlZCBwcmljZSA9IDc3OS4wMCAtIDcuNTAgPSA3NzEuNTAK"}');
INSERT INTO "exdate_events" VALUES(102,'commits',19,'exdate.commit.sealed','{"schema":1,"version":19,"time":"2022-03-15T16:00:00Z","actor":"ops","reason":null,"command":"announce 111/2022","files":[{"name":"notice.txt","sha256":"33a8e31f4d4907b2b5b98c29920a684c7905feba4d27694c120d16a845634cef"}],"approver":null,"hash":"83e1e7970a45d71f049d7d25e17977cf2f05d6d7fbb6a2e5dafe78f172728ce5"}');
INSERT INTO "exdate_events" VALUES(103,'action:111/2022',2,'exdate.action.withdrawn','{"schema":1,"version":2,"action":{"terms":{"id":"111/2022","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"0","currency":"ZAR","special_dividend":"7.5","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":{"name":"notice.txt","sha256":"33a8e31f4d4907b2b5b98c29920a684c7905feba4d27694c120d16a845634cef","example_close":"779","example_fx":null,"contracts":["15JUN22 AGL PHY"],"warnings":[]}},"replaced_by":"DIV"}');
INSERT INTO "exdate_events" VALUES(104,'action:DIV',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"DIV","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.7","currency":"ZAR","special_dividend":"7.5","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"replaces":"111/2022"}');
INSERT INTO "exdate_events" VALUES(105,'commits',20,'exdate.commit.sealed','{"schema":1,"version":20,"time":"2022-03-15T16:00:00.000001Z","actor":"ops","reason":"amended","command":"revise 111/2022","files":[],"approver":null,"hash":"6a56f1cd206fe69f3e29bdccbb50b979b31abab2f5a1029ad63e02bd4e2fb322"}');
INSERT INTO "exdate_events" VALUES(106,'action:SPLIT',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"SPLIT","kind":"subdivision","underlying":"SOL","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"3","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(107,'commits',21,'exdate.commit.sealed','{"schema":1,"version":21,"time":"2022-03-15T16:00:00.000002Z","actor":"ops","reason":null,"command":"announce SPLIT","files":[],"approver":null,"hash":"a817ea25c2f0a077c6a5b8133a879e8e69bbfbbb0bc2618ea9f668d6404647ae"}');
INSERT INTO "exdate_events" VALUES(108,'action:TYPO',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"TYPO","kind":"subdivision","underlying":"S0L","ex_date":"2022-03-15","ldt":"2022-03-14","resultant":"2","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(109,'commits',22,'exdate.commit.sealed','{"schema":1,"version":22,"time":"2022-03-15T16:00:00.000003Z","actor":"ops","reason":null,"command":"announce TYPO","files":[],"approver":null,"hash":"e157510eefe03f58a8c7d12234935772675773f2dd12c26a4639d31decc9cf02"}');
INSERT INTO "exdate_events" VALUES(110,'price:15JUN22 AGL PHY:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"15JUN22 AGL PHY","price":"779","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(111,'price:16MAR23 AGL CSH CFD RODI:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"16MAR23 AGL CSH CFD RODI","price":"780","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(112,'price:15JUN22 SOL PHY:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"15JUN22 SOL PHY","price":"300","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(113,'price:16MAR23 SOL CSH CFD SABOR:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"16MAR23 SOL CSH CFD SABOR","price":"300","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(114,'price:17MAR22 MTN PHY:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"17MAR22 MTN PHY","price":"100","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(115,'price:17MAR22 MTN PHY 90C:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"17MAR22 MTN PHY 90C","price":"10","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(116,'price:17MAR22 MTN PHY 150C:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"17MAR22 MTN PHY 150C","price":"0.1","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(117,'price:15JUN22 HDF PHY:2022-03-15',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-15","contract":"15JUN22 HDF PHY","price":"51","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(118,'membership:E:2022-03-15',1,'exdate.membership.recorded','{"schema":1,"version":1,"membership":{"account":"E","member":"M2","clearing_member":"CM","start":"2022-03-15"}}');
INSERT INTO "exdate_events" VALUES(119,'rate:RODI:2022-03-15',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-15","name":"RODI","rate":"7.2"}}');
INSERT INTO "exdate_events" VALUES(120,'commits',23,'exdate.commit.sealed','{"schema":1,"version":23,"time":"2022-03-15T16:00:00.000004Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"2d252c0467e767f6a7124dfe7498da71d26dfea1856f7c0c6b5cf42c55a37ee7"}');
INSERT INTO "exdate_events" VALUES(121,'finding:F20220315-6f5297a5aa',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"action_covers_nothing","message":"TYPO is on S0L, on which the ledger has never had a position or a price. Did you mean SOL? Correct its terms with revise, or withdraw it. If it is right, run: acknowledge F20220315-6f5297a5aa --reason TEXT","stops_close":false,"date":"2022-03-15","contract":null,"action":"TYPO","accounts":[],"id":"F20220315-6f5297a5aa","underlying":"S0L","reference":null,"amount":null,"acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(122,'commits',24,'exdate.commit.sealed','{"schema":1,"version":24,"time":"2022-03-15T16:00:00.000005Z","actor":"ops","reason":"confirmed","command":"acknowledge --code action_covers_nothing --as-of 2022-03-15","files":[],"approver":null,"hash":"93a348c8cb5d49c9a729e2436aa5c08f91726039b0a9cd4f274f505b43613bb9"}');
INSERT INTO "exdate_events" VALUES(123,'finding:F20220315-b24bf1b00f',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"action_missing","message":"the prices of 15JUN22 HDF PHY say that they expired on 2022-03-15, and no action says so. Their positions are carried on as if they had not. Announce and apply an early_expiry of HDF with ldt = 2022-03-15, or an expiry_change to that date. If it is right, run: acknowledge F20220315-b24bf1b00f --reason TEXT","stops_close":true,"date":"2022-03-15","contract":null,"action":null,"accounts":["C","D"],"id":"F20220315-b24bf1b00f","underlying":"HDF","reference":null,"amount":null,"acknowledged_by":null,"acknowledged_in":null,"reason":null},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(124,'commits',25,'exdate.commit.sealed','{"schema":1,"version":25,"time":"2022-03-15T16:00:00.000006Z","actor":"ops","reason":"confirmed","command":"acknowledge --code action_missing --as-of 2022-03-15","files":[],"approver":null,"hash":"79e6a27b219f2ceac21151a7c82a561d023b9e8c6c3f8bd86f619f12c4c4ad2f"}');
INSERT INTO "exdate_events" VALUES(125,'action:END',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"END","kind":"early_expiry","underlying":"HDF","ex_date":"2022-03-16","ldt":"2022-03-15","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(126,'commits',26,'exdate.commit.sealed','{"schema":1,"version":26,"time":"2022-03-15T16:00:00.000007Z","actor":"ops","reason":null,"command":"announce END","files":[],"approver":null,"hash":"74f6a455659b9a1edbb04bfef93881ea87b553692c8d827da43ea19441e475df"}');
INSERT INTO "exdate_events" VALUES(127,'action:END',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"END","kind":"early_expiry","underlying":"HDF","ex_date":"2022-03-16","ldt":"2022-03-15","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":null,"computed_strike_factor":null,"factor":null,"strike_factor":null},"insisted":false,"rounding_account":"HOUSE"}');
INSERT INTO "exdate_events" VALUES(128,'position:C:15JUN22 HDF PHY',2,'exdate.position.expired','{"schema":1,"version":2,"account":"C","contract":"15JUN22 HDF PHY","date":"2022-03-15","quantity":-3,"price":"51","reference":"2022-03-15"}');
INSERT INTO "exdate_events" VALUES(129,'position:D:15JUN22 HDF PHY',2,'exdate.position.expired','{"schema":1,"version":2,"account":"D","contract":"15JUN22 HDF PHY","date":"2022-03-15","quantity":3,"price":"51","reference":"2022-03-15"}');
INSERT INTO "exdate_events" VALUES(130,'commits',27,'exdate.commit.sealed','{"schema":1,"version":27,"time":"2022-03-15T16:00:00.000008Z","actor":"ops","reason":null,"command":"apply END","files":[],"approver":null,"hash":"fc918077e16c8e7a17f0db365466a141449b6e22a6f38783860f9eb5a2e4c141"}');
INSERT INTO "exdate_events" VALUES(131,'closes',5,'exdate.day.closed','{"schema":1,"version":5,"date":"2022-03-15","previous":"2022-03-14","dues":[{"account":"A","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"},{"account":"B","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"156","payable":"156"},{"account":"C","member":"M","clearing_member":"CM","variation":"300","correction":"0","cash":"-6","payable":"294"},{"account":"D","member":"M","clearing_member":"CM","variation":"-300","correction":"0","cash":"6","payable":"-294"},{"account":"E","member":"M2","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"},{"account":"F","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"-156","payable":"-156"}],"overridden":[],"left_open":[],"former":[],"carried":[],"computed":[{"date":"2022-03-15","contract":"16MAR23 AGL CSH CFD RODI","type":"funding","amount":"-0.156","removed":false},{"date":"2022-03-15","contract":"16MAR23 SOL CSH CFD SABOR","type":"funding","amount":"-0.03","removed":false}],"advisories":[{"code":"new_party","message":"E moves on 2022-03-15 to the member \"M2\", which has no other account. Did you mean M? Correct the row with import --amend. If it is right, run: acknowledge F20220315-b56d885a3f --reason TEXT","stops_close":false,"date":"2022-03-15","contract":null,"action":null,"accounts":["E"],"id":"F20220315-b56d885a3f","underlying":null,"reference":null,"amount":null,"acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true}]}');
INSERT INTO "exdate_events" VALUES(132,'commits',28,'exdate.commit.sealed','{"schema":1,"version":28,"time":"2022-03-15T16:00:00.000009Z","actor":"ops","reason":null,"command":"close-day 2022-03-15","files":[],"approver":null,"hash":"e32b564e636a766899ea7ab8550daa23e00b8d8f8ad973e597725a7ab0d7f617"}');
INSERT INTO "exdate_events" VALUES(133,'finding:F20220315-b56d885a3f',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"new_party","message":"E moves on 2022-03-15 to the member \"M2\", which has no other account. Did you mean M? Correct the row with import --amend. If it is right, run: acknowledge F20220315-b56d885a3f --reason TEXT","stops_close":false,"date":"2022-03-15","contract":null,"action":null,"accounts":["E"],"id":"F20220315-b56d885a3f","underlying":null,"reference":null,"amount":null,"acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(134,'commits',29,'exdate.commit.sealed','{"schema":1,"version":29,"time":"2022-03-15T16:00:00.000010Z","actor":"ops","reason":"confirmed","command":"acknowledge --code new_party --as-of 2022-03-15","files":[],"approver":null,"hash":"bdbea2bb8377fc0f2a321c8b82ca2eb57b808b96be8453869ea30cf597dd1c38"}');
INSERT INTO "exdate_events" VALUES(135,'action:TYPO',2,'exdate.action.withdrawn','{"schema":1,"version":2,"action":{"terms":{"id":"TYPO","kind":"subdivision","underlying":"S0L","ex_date":"2022-03-15","ldt":"2022-03-14","resultant":"2","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(136,'commits',30,'exdate.commit.sealed','{"schema":1,"version":30,"time":"2022-03-15T16:00:00.000011Z","actor":"ops","reason":"mistyped","command":"withdraw TYPO","files":[],"approver":null,"hash":"713ab58d71f6294e0a733289caa4e26b8c71af4bb8cab94059a6f71b793b53ad"}');
INSERT INTO "exdate_events" VALUES(137,'allocation:DIV:A:15JUN22 AGL PHY',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"action":"DIV","account":"A","contract":"15JUN22 AGL PHY","before":100,"after":101}}');
INSERT INTO "exdate_events" VALUES(138,'commits',31,'exdate.commit.sealed','{"schema":1,"version":31,"time":"2022-03-16T16:00:00Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"ba182375d6d8d40c9a03c943ed7e8055b385f75707939383c36ddf73cdf450f3"}');
INSERT INTO "exdate_events" VALUES(139,'action:DIV',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"DIV","kind":"special_dividend","underlying":"AGL","ex_date":"2022-03-16","ldt":"2022-03-15","cash_dividend":"17.7","currency":"ZAR","special_dividend":"7.5","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":"779","fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":"761.3","adjusted":"753.8","computed_factor":"1.00995","computed_strike_factor":"0.99015","factor":"1.00995","strike_factor":"0.99015"},"insisted":false,"rounding_account":"HOUSE"}');
INSERT INTO "exdate_events" VALUES(140,'position:A:15JUN22 AGL PHY',2,'exdate.position.contracts_added','{"schema":1,"version":2,"account":"A","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":1,"price":"0","reference":"DIV"}');
INSERT INTO "exdate_events" VALUES(141,'position:B:15JUN22 AGL PHY',2,'exdate.position.contracts_added','{"schema":1,"version":2,"account":"B","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-1,"price":"0","reference":"DIV"}');
INSERT INTO "exdate_events" VALUES(142,'position:D:15JUN22 AGL PHY',2,'exdate.position.contracts_added','{"schema":1,"version":2,"account":"D","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-1,"price":"0","reference":"DIV"}');
INSERT INTO "exdate_events" VALUES(143,'position:HOUSE:15JUN22 AGL PHY',1,'exdate.position.contracts_added','{"schema":1,"version":1,"account":"HOUSE","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":1,"price":"0","reference":"DIV"}');
INSERT INTO "exdate_events" VALUES(144,'commits',32,'exdate.commit.sealed','{"schema":1,"version":32,"time":"2022-03-16T16:00:00.000001Z","actor":"ops","reason":null,"command":"apply DIV","files":[],"approver":null,"hash":"6c03bd2c35a72061586f840153f69fcdb9f73ad54b085ac32113ec2e27ac5ec9"}');
INSERT INTO "exdate_events" VALUES(145,'action:SPLIT',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"SPLIT","kind":"subdivision","underlying":"SOL","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"3","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"3","computed_strike_factor":"1/3","factor":"3","strike_factor":"1/3"},"insisted":false,"rounding_account":"HOUSE"}');
INSERT INTO "exdate_events" VALUES(146,'position:C:15JUN22 SOL PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-4,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(147,'position:C:15JUN22 SOL PHY',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":12,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(148,'position:C:16MAR23 SOL CSH CFD SABOR',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"C","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":-2,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR"}');
INSERT INTO "exdate_events" VALUES(149,'position:C:16MAR23 SOL CSH CFD SABOR',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"C","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":6,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR"}');
INSERT INTO "exdate_events" VALUES(150,'position:D:15JUN22 SOL PHY',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":4,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(151,'position:D:15JUN22 SOL PHY',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-12,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(152,'position:D:16MAR23 SOL CSH CFD SABOR',2,'exdate.position.closed_out','{"schema":1,"version":2,"account":"D","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":2,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR"}');
INSERT INTO "exdate_events" VALUES(153,'position:D:16MAR23 SOL CSH CFD SABOR',3,'exdate.position.reopened','{"schema":1,"version":3,"account":"D","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":-6,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR"}');
INSERT INTO "exdate_events" VALUES(154,'commits',33,'exdate.commit.sealed','{"schema":1,"version":33,"time":"2022-03-16T16:00:00.000002Z","actor":"ops","reason":null,"command":"apply SPLIT","files":[],"approver":null,"hash":"75d3694317d15a6ff287d747b0cedb8144733ccb8e339eb3d000de17aba24961"}');
INSERT INTO "exdate_events" VALUES(155,'action:SPLIT',3,'exdate.action.reversed','{"schema":1,"version":3,"action":{"terms":{"id":"SPLIT","kind":"subdivision","underlying":"SOL","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"3","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(156,'position:C:15JUN22 SOL PHY',4,'exdate.position.reversed','{"schema":1,"version":4,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-12,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY","undoes":3}');
INSERT INTO "exdate_events" VALUES(157,'position:C:15JUN22 SOL PHY',5,'exdate.position.reversed','{"schema":1,"version":5,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":4,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY","undoes":2}');
INSERT INTO "exdate_events" VALUES(158,'position:C:16MAR23 SOL CSH CFD SABOR',4,'exdate.position.reversed','{"schema":1,"version":4,"account":"C","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":-6,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR","undoes":3}');
INSERT INTO "exdate_events" VALUES(159,'position:C:16MAR23 SOL CSH CFD SABOR',5,'exdate.position.reversed','{"schema":1,"version":5,"account":"C","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":2,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR","undoes":2}');
INSERT INTO "exdate_events" VALUES(160,'position:D:15JUN22 SOL PHY',4,'exdate.position.reversed','{"schema":1,"version":4,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":12,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY","undoes":3}');
INSERT INTO "exdate_events" VALUES(161,'position:D:15JUN22 SOL PHY',5,'exdate.position.reversed','{"schema":1,"version":5,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-4,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY","undoes":2}');
INSERT INTO "exdate_events" VALUES(162,'position:D:16MAR23 SOL CSH CFD SABOR',4,'exdate.position.reversed','{"schema":1,"version":4,"account":"D","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":6,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR","undoes":3}');
INSERT INTO "exdate_events" VALUES(163,'position:D:16MAR23 SOL CSH CFD SABOR',5,'exdate.position.reversed','{"schema":1,"version":5,"account":"D","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":-2,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR","undoes":2}');
INSERT INTO "exdate_events" VALUES(164,'action:SPLIT',4,'exdate.action.amended','{"schema":1,"version":4,"action":{"terms":{"id":"SPLIT","kind":"subdivision","underlying":"SOL","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"2","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(165,'action:SPLIT',5,'exdate.action.applied','{"schema":1,"version":5,"action":{"terms":{"id":"SPLIT","kind":"subdivision","underlying":"SOL","ex_date":"2022-03-16","ldt":"2022-03-15","resultant":"2","source":"1","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"2","computed_strike_factor":"0.5","factor":"2","strike_factor":"0.5"},"insisted":false,"rounding_account":"HOUSE"}');
INSERT INTO "exdate_events" VALUES(166,'position:C:15JUN22 SOL PHY',6,'exdate.position.closed_out','{"schema":1,"version":6,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-4,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(167,'position:C:15JUN22 SOL PHY',7,'exdate.position.reopened','{"schema":1,"version":7,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":8,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(168,'position:C:16MAR23 SOL CSH CFD SABOR',6,'exdate.position.closed_out','{"schema":1,"version":6,"account":"C","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":-2,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR"}');
INSERT INTO "exdate_events" VALUES(169,'position:C:16MAR23 SOL CSH CFD SABOR',7,'exdate.position.reopened','{"schema":1,"version":7,"account":"C","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":4,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR"}');
INSERT INTO "exdate_events" VALUES(170,'position:D:15JUN22 SOL PHY',6,'exdate.position.closed_out','{"schema":1,"version":6,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":4,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(171,'position:D:15JUN22 SOL PHY',7,'exdate.position.reopened','{"schema":1,"version":7,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-8,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(172,'position:D:16MAR23 SOL CSH CFD SABOR',6,'exdate.position.closed_out','{"schema":1,"version":6,"account":"D","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":2,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR"}');
INSERT INTO "exdate_events" VALUES(173,'position:D:16MAR23 SOL CSH CFD SABOR',7,'exdate.position.reopened','{"schema":1,"version":7,"account":"D","contract":"16MAR23 SOL CSH CFD SABOR","date":"2022-03-16","quantity":-4,"price":"0","reference":"SPLIT","counterpart":"16MAR23 SOL CSH CFD SABOR"}');
INSERT INTO "exdate_events" VALUES(174,'commits',34,'exdate.commit.sealed','{"schema":1,"version":34,"time":"2022-03-16T16:00:00.000003Z","actor":"ops","reason":"it is 2 for 1","command":"revise SPLIT","files":[],"approver":null,"hash":"5048c6391863ac77069a498c9570fa10448d26b68573b247883a1b24c19f986c"}');
INSERT INTO "exdate_events" VALUES(175,'price:15JUN22 AGL PHY:2022-03-16',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-16","contract":"15JUN22 AGL PHY","price":"755","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(176,'price:16MAR23 AGL CSH CFD RODI:2022-03-16',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-16","contract":"16MAR23 AGL CSH CFD RODI","price":"756","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(177,'price:15JUN22 SOL PHY:2022-03-16',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-16","contract":"15JUN22 SOL PHY","price":"150","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(178,'price:16MAR23 SOL CSH CFD SABOR:2022-03-16',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-16","contract":"16MAR23 SOL CSH CFD SABOR","price":"150","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(179,'price:17MAR22 MTN PHY:2022-03-16',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-16","contract":"17MAR22 MTN PHY","price":"100","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(180,'price:17MAR22 MTN PHY 90C:2022-03-16',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-16","contract":"17MAR22 MTN PHY 90C","price":"10","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(181,'price:17MAR22 MTN PHY 150C:2022-03-16',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-16","contract":"17MAR22 MTN PHY 150C","price":"0.1","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(182,'position:C:15JUN22 AGL PHY',3,'exdate.position.transferred_out','{"schema":1,"version":3,"account":"C","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":-1,"price":"779","reference":"G2","counterpart":"E"}');
INSERT INTO "exdate_events" VALUES(183,'position:E:15JUN22 AGL PHY',2,'exdate.position.transferred_in','{"schema":1,"version":2,"account":"E","contract":"15JUN22 AGL PHY","date":"2022-03-16","quantity":1,"price":"779","reference":"G2","counterpart":"C"}');
INSERT INTO "exdate_events" VALUES(184,'rate:RODI:2022-03-16',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-16","name":"RODI","rate":"7.2"}}');
INSERT INTO "exdate_events" VALUES(185,'rate:SABOR:2022-03-16',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-16","name":"SABOR","rate":"3.6"}}');
INSERT INTO "exdate_events" VALUES(186,'commits',35,'exdate.commit.sealed','{"schema":1,"version":35,"time":"2022-03-16T16:00:00.000004Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"5947a9cc838701308e00cba2874218b1b0f8cd06e84954339024e3937d62ef7d"}');
INSERT INTO "exdate_events" VALUES(187,'finding:F20220316-53455f78e9',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"unadjusted_transfer_price","message":"transfer G2, 1 of 15JUN22 AGL PHY on 2022-03-16, is at 779, the settlement price from before DIV. Adjusted, that is 771.33. The amount at stake is ZAR 767.00. Correct it with import --amend, or cancel it. If it is right, run: acknowledge F20220316-53455f78e9 --reason TEXT","stops_close":false,"date":"2022-03-16","contract":"15JUN22 AGL PHY","action":"DIV","accounts":["C","E"],"id":"F20220316-53455f78e9","underlying":"AGL","reference":"G2","amount":"767","acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(188,'commits',36,'exdate.commit.sealed','{"schema":1,"version":36,"time":"2022-03-16T16:00:00.000005Z","actor":"ops","reason":"confirmed","command":"acknowledge --code unadjusted_transfer_price --as-of 2022-03-16","files":[],"approver":null,"hash":"7109db924c89acd4da44504fe7e50f25910cc6f59929abc61af3cd5931b822f0"}');
INSERT INTO "exdate_events" VALUES(189,'closes',6,'exdate.day.closed','{"schema":1,"version":6,"date":"2022-03-16","previous":"2022-03-15","dues":[{"account":"A","member":"M","clearing_member":"CM","variation":"-164500","correction":"0","cash":"0","payable":"-164500"},{"account":"B","member":"M","clearing_member":"CM","variation":"188500","correction":"0","cash":"-17544","payable":"170956"},{"account":"C","member":"M","clearing_member":"CM","variation":"-117600","correction":"0","cash":"0","payable":"-117600"},{"account":"D","member":"M","clearing_member":"CM","variation":"164500","correction":"0","cash":"0","payable":"164500"},{"account":"E","member":"M2","clearing_member":"CM","variation":"-122400","correction":"0","cash":"0","payable":"-122400"},{"account":"F","member":"M","clearing_member":"CM","variation":"-24000","correction":"0","cash":"17544","payable":"-6456"},{"account":"HOUSE","member":"M","clearing_member":"CM","variation":"75500","correction":"0","cash":"0","payable":"75500"}],"overridden":[{"code":"missing_rate","message":"there is no SABOR rate on 2022-03-15 for 16MAR23 SOL CSH CFD SABOR, so its funding for 2022-03-16 is not known. Import it.","stops_close":true,"date":"2022-03-16","contract":"16MAR23 SOL CSH CFD SABOR","action":null,"accounts":["C","D"],"id":"F20220316-1284ad1808","underlying":"SOL","reference":null,"amount":null,"acknowledged_by":null,"acknowledged_in":null,"reason":null}],"left_open":[],"former":[],"carried":[],"computed":[{"date":"2022-03-16","contract":"16MAR23 AGL CSH CFD RODI","type":"dividend","amount":"17.7","removed":false},{"date":"2022-03-16","contract":"16MAR23 AGL CSH CFD RODI","type":"funding","amount":"-0.156","removed":false}]}');
INSERT INTO "exdate_events" VALUES(190,'commits',37,'exdate.commit.sealed','{"schema":1,"version":37,"time":"2022-03-16T16:00:00.000006Z","actor":"ops","reason":"the SABOR rate is late","command":"close-day 2022-03-16 --insist","files":[],"approver":null,"hash":"8313dc293b65da3d30ef98fe9c2f938797cba332dec816a797c4c53f4c34d69e"}');
INSERT INTO "exdate_events" VALUES(191,'rate:SABOR:2022-03-15',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-15","name":"SABOR","rate":"3.6"}}');
INSERT INTO "exdate_events" VALUES(192,'money:2022-03-16',1,'exdate.day.corrected','{"schema":1,"version":1,"closed_through":"2022-03-16","moved":[{"date":"2022-03-16","account":"C","contract":"16MAR23 SOL CSH CFD SABOR","before":null,"after":"-6","amount":"-6","commit":38,"cause":"funding","party":{"member":"M","clearing_member":"CM"}},{"date":"2022-03-16","account":"D","contract":"16MAR23 SOL CSH CFD SABOR","before":null,"after":"6","amount":"6","commit":38,"cause":"funding","party":{"member":"M","clearing_member":"CM"}}],"reached":[["2022-03-16","SOL"]],"computed":[{"date":"2022-03-16","contract":"16MAR23 SOL CSH CFD SABOR","type":"funding","amount":"-0.03","removed":false}]}');
INSERT INTO "exdate_events" VALUES(193,'commits',38,'exdate.commit.sealed','{"schema":1,"version":38,"time":"2022-03-17T16:00:00Z","actor":"ops","reason":"late","command":"record","files":[],"approver":null,"hash":"edc5549e9e5450c3e7d956a41a9772533c2d20cb126b741d0432530b035d80f6"}');
INSERT INTO "exdate_events" VALUES(194,'rate:RODI:2022-03-15',2,'exdate.advice.recorded','{"schema":1,"version":2,"advice":{"date":"2022-03-15","name":"RODI","rate":"9"}}');
INSERT INTO "exdate_events" VALUES(195,'money:2022-03-16',2,'exdate.day.corrected','{"schema":1,"version":2,"closed_through":"2022-03-16","moved":[{"date":"2022-03-16","account":"B","contract":"16MAR23 AGL CSH CFD RODI","before":"156","after":"195","amount":"39","commit":39,"cause":"funding","party":{"member":"M","clearing_member":"CM"}},{"date":"2022-03-16","account":"F","contract":"16MAR23 AGL CSH CFD RODI","before":"-156","after":"-195","amount":"-39","commit":39,"cause":"funding","party":{"member":"M","clearing_member":"CM"}}],"reached":[["2022-03-16","AGL"]],"computed":[{"date":"2022-03-16","contract":"16MAR23 AGL CSH CFD RODI","type":"funding","amount":"-0.195","removed":false}]}');
INSERT INTO "exdate_events" VALUES(196,'commits',39,'exdate.commit.sealed','{"schema":1,"version":39,"time":"2022-03-17T16:00:00.000001Z","actor":"ops","reason":"republished","command":"record --amend","files":[],"approver":null,"hash":"c2aa7a7b88480b1d6f16686cfb139919157a2666840d6382c53a335f92f8b8eb"}');
INSERT INTO "exdate_events" VALUES(197,'position:C:15JUN22 SOL PHY',8,'exdate.position.traded','{"schema":1,"version":8,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-15","quantity":1,"price":"300","reference":"T10"}');
INSERT INTO "exdate_events" VALUES(198,'position:D:15JUN22 SOL PHY',8,'exdate.position.traded','{"schema":1,"version":8,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-15","quantity":-1,"price":"300","reference":"T10"}');
INSERT INTO "exdate_events" VALUES(199,'position:C:15JUN22 SOL PHY',9,'exdate.position.restated','{"schema":1,"version":9,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":4,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY","undoes":6}');
INSERT INTO "exdate_events" VALUES(200,'position:C:15JUN22 SOL PHY',10,'exdate.position.restated','{"schema":1,"version":10,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-8,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY","undoes":7}');
INSERT INTO "exdate_events" VALUES(201,'position:C:15JUN22 SOL PHY',11,'exdate.position.closed_out','{"schema":1,"version":11,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-5,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(202,'position:C:15JUN22 SOL PHY',12,'exdate.position.reopened','{"schema":1,"version":12,"account":"C","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":10,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(203,'position:D:15JUN22 SOL PHY',9,'exdate.position.restated','{"schema":1,"version":9,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-4,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY","undoes":6}');
INSERT INTO "exdate_events" VALUES(204,'position:D:15JUN22 SOL PHY',10,'exdate.position.restated','{"schema":1,"version":10,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":8,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY","undoes":7}');
INSERT INTO "exdate_events" VALUES(205,'position:D:15JUN22 SOL PHY',11,'exdate.position.closed_out','{"schema":1,"version":11,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":5,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(206,'position:D:15JUN22 SOL PHY',12,'exdate.position.reopened','{"schema":1,"version":12,"account":"D","contract":"15JUN22 SOL PHY","date":"2022-03-16","quantity":-10,"price":"0","reference":"SPLIT","counterpart":"15JUN22 SOL PHY"}');
INSERT INTO "exdate_events" VALUES(207,'money:2022-03-16',3,'exdate.day.corrected','{"schema":1,"version":3,"closed_through":"2022-03-16","moved":[],"reached":[["2022-03-15","SOL"],["2022-03-16","SOL"]]}');
INSERT INTO "exdate_events" VALUES(208,'commits',40,'exdate.commit.sealed','{"schema":1,"version":40,"time":"2022-03-17T16:00:00.000002Z","actor":"ops","reason":"late","command":"record","files":[],"approver":null,"hash":"0d27f4c82e5ff6099a8a4b97bfff7a02aa066a2d8af6766d3c4ade5bd7c1cdf0"}');
INSERT INTO "exdate_events" VALUES(209,'action:ORD',1,'exdate.action.announced','{"schema":1,"version":1,"action":{"terms":{"id":"ORD","kind":"ordinary_dividend","underlying":"SOL","ex_date":"2022-03-17","ldt":"2022-03-16","cash_dividend":"2","currency":"ZAR","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null}}');
INSERT INTO "exdate_events" VALUES(210,'commits',41,'exdate.commit.sealed','{"schema":1,"version":41,"time":"2022-03-17T16:00:00.000003Z","actor":"ops","reason":null,"command":"announce ORD","files":[],"approver":null,"hash":"5a031fe5e3b2e92162fc39428147ae4cd3e97547e5bb7cb045a220d47a0d2157"}');
INSERT INTO "exdate_events" VALUES(211,'action:ORD',2,'exdate.action.applied','{"schema":1,"version":2,"action":{"terms":{"id":"ORD","kind":"ordinary_dividend","underlying":"SOL","ex_date":"2022-03-17","ldt":"2022-03-16","cash_dividend":"2","currency":"ZAR","rounding":{"price":2,"factor":6,"strike_factor":5,"strike":2},"strikes":{}},"document":null},"inputs":{"close":null,"fx":null,"factor":null,"strike_factor":null,"allocation":"nearest"},"working":{"spot":null,"adjusted":null,"computed_factor":"1","computed_strike_factor":"1","factor":"1","strike_factor":"1"},"insisted":false,"rounding_account":"HOUSE"}');
INSERT INTO "exdate_events" VALUES(212,'commits',42,'exdate.commit.sealed','{"schema":1,"version":42,"time":"2022-03-17T16:00:00.000004Z","actor":"ops","reason":null,"command":"apply ORD","files":[],"approver":null,"hash":"353e4fb22bc4c85671e6de31b08fb27a0035f4aa52e5fb85e421d8c9267f1291"}');
INSERT INTO "exdate_events" VALUES(213,'price:15JUN22 AGL PHY:2022-03-17',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-17","contract":"15JUN22 AGL PHY","price":"755","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(214,'price:16MAR23 AGL CSH CFD RODI:2022-03-17',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-17","contract":"16MAR23 AGL CSH CFD RODI","price":"756","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(215,'price:15JUN22 SOL PHY:2022-03-17',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-17","contract":"15JUN22 SOL PHY","price":"150","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(216,'price:16MAR23 SOL CSH CFD SABOR:2022-03-17',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-17","contract":"16MAR23 SOL CSH CFD SABOR","price":"150","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(217,'price:17MAR22 MTN PHY:2022-03-17',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-17","contract":"17MAR22 MTN PHY","price":"100","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(218,'price:17MAR22 MTN PHY 90C:2022-03-17',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-17","contract":"17MAR22 MTN PHY 90C","price":"10","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(219,'price:17MAR22 MTN PHY 150C:2022-03-17',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-17","contract":"17MAR22 MTN PHY 150C","price":"0.1","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(220,'rate:RODI:2022-03-17',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-17","name":"RODI","rate":"7.2"}}');
INSERT INTO "exdate_events" VALUES(221,'rate:SABOR:2022-03-17',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-17","name":"SABOR","rate":"3.6"}}');
INSERT INTO "exdate_events" VALUES(222,'distribution:2022-03-17:16MAR23 SOL CSH CFD SABOR:dividend',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-17","contract":"16MAR23 SOL CSH CFD SABOR","amount":"0.5","type":"dividend"}}');
INSERT INTO "exdate_events" VALUES(223,'distribution:2022-03-17:15JUN22 SOL PHY:dividend',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"date":"2022-03-17","contract":"15JUN22 SOL PHY","amount":"0.25","type":"dividend"}}');
INSERT INTO "exdate_events" VALUES(224,'abandonment:N1',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"abandonment_id":"N1","date":"2022-03-17","account":"C","contract":"17MAR22 MTN PHY 90C","quantity":1}}');
INSERT INTO "exdate_events" VALUES(225,'commits',43,'exdate.commit.sealed','{"schema":1,"version":43,"time":"2022-03-17T16:00:00.000005Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"9fe257ad8aa2735877e38157df3529f78f04f7e7619f5473cf4f8bdd23421294"}');
INSERT INTO "exdate_events" VALUES(226,'expiries',1,'exdate.expiry.declared','{"schema":2,"version":1,"through":"2022-03-17","exercised":[{"first":"0001-01-02","last":"2022-03-17"}]}');
INSERT INTO "exdate_events" VALUES(227,'position:C:17MAR22 MTN PHY',2,'exdate.position.delivered_at_expiry','{"schema":1,"version":2,"account":"C","contract":"17MAR22 MTN PHY","date":"2022-03-17","quantity":5,"price":"90","reference":"2022-03-17","counterpart":"17MAR22 MTN PHY 90C"}');
INSERT INTO "exdate_events" VALUES(228,'position:C:17MAR22 MTN PHY',3,'exdate.position.expired','{"schema":1,"version":3,"account":"C","contract":"17MAR22 MTN PHY","date":"2022-03-17","quantity":-6,"price":"100","reference":"2022-03-17"}');
INSERT INTO "exdate_events" VALUES(229,'position:C:17MAR22 MTN PHY 150C',3,'exdate.position.expired','{"schema":1,"version":3,"account":"C","contract":"17MAR22 MTN PHY 150C","date":"2022-03-17","quantity":-1,"price":"0","reference":"2022-03-17"}');
INSERT INTO "exdate_events" VALUES(230,'position:C:17MAR22 MTN PHY 90C',8,'exdate.position.exercised_at_expiry','{"schema":1,"version":8,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-17","quantity":-5,"price":"0","reference":"2022-03-17","counterpart":"17MAR22 MTN PHY"}');
INSERT INTO "exdate_events" VALUES(231,'position:C:17MAR22 MTN PHY 90C',9,'exdate.position.expired','{"schema":1,"version":9,"account":"C","contract":"17MAR22 MTN PHY 90C","date":"2022-03-17","quantity":-1,"price":"0","reference":"2022-03-17"}');
INSERT INTO "exdate_events" VALUES(232,'position:D:17MAR22 MTN PHY',2,'exdate.position.delivered_at_expiry','{"schema":1,"version":2,"account":"D","contract":"17MAR22 MTN PHY","date":"2022-03-17","quantity":-5,"price":"90","reference":"2022-03-17","counterpart":"17MAR22 MTN PHY 90C"}');
INSERT INTO "exdate_events" VALUES(233,'position:D:17MAR22 MTN PHY',3,'exdate.position.expired','{"schema":1,"version":3,"account":"D","contract":"17MAR22 MTN PHY","date":"2022-03-17","quantity":6,"price":"100","reference":"2022-03-17"}');
INSERT INTO "exdate_events" VALUES(234,'position:D:17MAR22 MTN PHY 150C',3,'exdate.position.expired','{"schema":1,"version":3,"account":"D","contract":"17MAR22 MTN PHY 150C","date":"2022-03-17","quantity":1,"price":"0","reference":"2022-03-17"}');
INSERT INTO "exdate_events" VALUES(235,'position:D:17MAR22 MTN PHY 90C',8,'exdate.position.assigned_at_expiry','{"schema":1,"version":8,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-17","quantity":5,"price":"0","reference":"2022-03-17","counterpart":"17MAR22 MTN PHY"}');
INSERT INTO "exdate_events" VALUES(236,'position:D:17MAR22 MTN PHY 90C',9,'exdate.position.expired','{"schema":1,"version":9,"account":"D","contract":"17MAR22 MTN PHY 90C","date":"2022-03-17","quantity":1,"price":"0","reference":"2022-03-17"}');
INSERT INTO "exdate_events" VALUES(237,'commits',44,'exdate.commit.sealed','{"schema":1,"version":44,"time":"2022-03-17T16:00:00.000006Z","actor":"ops","reason":null,"command":"expire 2022-03-17","files":[],"approver":null,"hash":"37c36447a9dbac6813653e3f3448f2a9d8c38c77ba81cd694d7578b1713dc138"}');
INSERT INTO "exdate_events" VALUES(238,'finding:F20220317-4f9b70f5cd',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"dividend_differs","message":"16MAR23 SOL CSH CFD SABOR is paid 0.5 a share on 2022-03-17, and the cash dividend of ORD is 2. The amount at stake is ZAR 600.00. Correct the recorded distribution with import --amend, or cancel it. If it is right, run: acknowledge F20220317-4f9b70f5cd --reason TEXT","stops_close":true,"date":"2022-03-17","contract":"16MAR23 SOL CSH CFD SABOR","action":"ORD","accounts":[],"id":"F20220317-4f9b70f5cd","underlying":"SOL","reference":null,"amount":"600","acknowledged_by":null,"acknowledged_in":null,"reason":null},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(239,'commits',45,'exdate.commit.sealed','{"schema":1,"version":45,"time":"2022-03-17T16:00:00.000007Z","actor":"ops","reason":"confirmed","command":"acknowledge --code dividend_differs --as-of 2022-03-17","files":[],"approver":null,"hash":"38d82c3f58c22dd8110094b25ef39dd263c9a56d5e584b4da3b111d4565d9879"}');
INSERT INTO "exdate_events" VALUES(240,'finding:F20220317-0f7582d21a',1,'exdate.finding.acknowledged','{"schema":1,"version":1,"finding":{"code":"unusual_distribution","message":"the dividend of 0.25 a share on 15JUN22 SOL PHY on 2022-03-17 is on a contract that is neither a CFD nor a dividend-neutral future. The amount at stake is ZAR 250.00. To take it back, run: cancel \"2022-03-17:15JUN22 SOL PHY:dividend\" --reason TEXT. If it is right, run: acknowledge F20220317-0f7582d21a --reason TEXT","stops_close":false,"date":"2022-03-17","contract":"15JUN22 SOL PHY","action":null,"accounts":[],"id":"F20220317-0f7582d21a","underlying":"SOL","reference":null,"amount":"250","acknowledged_by":null,"acknowledged_in":null,"reason":null,"advisory":true},"withdrawn":false}');
INSERT INTO "exdate_events" VALUES(241,'commits',46,'exdate.commit.sealed','{"schema":1,"version":46,"time":"2022-03-17T16:00:00.000008Z","actor":"ops","reason":"confirmed","command":"acknowledge --code unusual_distribution --as-of 2022-03-17","files":[],"approver":null,"hash":"1d7c24d3aab7b55366f985f285608343fde80156a36718ad364aa989da21e9eb"}');
INSERT INTO "exdate_events" VALUES(242,'closes',7,'exdate.day.closed','{"schema":1,"version":7,"date":"2022-03-17","previous":"2022-03-16","dues":[{"account":"A","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"},{"account":"B","member":"M","clearing_member":"CM","variation":"0","correction":"39","cash":"151.2","payable":"190.2"},{"account":"C","member":"M","clearing_member":"CM","variation":"-1010","correction":"-6","cash":"444","payable":"-572"},{"account":"D","member":"M","clearing_member":"CM","variation":"1010","correction":"6","cash":"-444","payable":"572"},{"account":"E","member":"M2","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"},{"account":"F","member":"M","clearing_member":"CM","variation":"0","correction":"-39","cash":"-151.2","payable":"-190.2"},{"account":"HOUSE","member":"M","clearing_member":"CM","variation":"0","correction":"0","cash":"0","payable":"0"}],"overridden":[],"left_open":[],"former":[],"carried":[],"computed":[{"date":"2022-03-17","contract":"16MAR23 AGL CSH CFD RODI","type":"funding","amount":"-0.1512","removed":false},{"date":"2022-03-17","contract":"16MAR23 SOL CSH CFD SABOR","type":"funding","amount":"-0.015","removed":false}]}');
INSERT INTO "exdate_events" VALUES(243,'commits',47,'exdate.commit.sealed','{"schema":1,"version":47,"time":"2022-03-17T16:00:00.000009Z","actor":"ops","reason":null,"command":"close-day 2022-03-17","files":[],"approver":null,"hash":"52b181a9201e8ddc70b25c6a4243be5f217328c7da9d540222c705b98ec64566"}');
INSERT INTO "exdate_events" VALUES(244,'closure:2022-04-05',1,'exdate.closure.declared','{"schema":1,"version":1,"date":"2022-04-05","withdrawn":false}');
INSERT INTO "exdate_events" VALUES(245,'calendar:2022:XJSE',2,'exdate.calendar.recorded','{"schema":1,"version":2,"calendar":"XJSE","year":2022,"weekend":[6,7],"holidays":["2022-03-21","2022-04-15","2022-04-18","2022-04-27","2022-05-02","2022-06-16","2022-08-09","2022-12-16","2022-12-26","2022-12-27"],"weekend_sessions":["2022-05-07"],"overruled":["2022-03-14"]}');
INSERT INTO "exdate_events" VALUES(246,'commits',48,'exdate.commit.sealed','{"schema":1,"version":48,"time":"2022-03-18T16:00:00Z","actor":"ops","reason":null,"command":"declare-closure 2022-04-05","files":[],"approver":null,"hash":"81c28516e8df090624cba663d41e67607d20a02549a303c2526ba348ab6401fb"}');
INSERT INTO "exdate_events" VALUES(247,'closure:2022-04-09',1,'exdate.opening.declared','{"schema":1,"version":1,"date":"2022-04-09","withdrawn":false}');
INSERT INTO "exdate_events" VALUES(248,'calendar:2022:XJSE',3,'exdate.calendar.recorded','{"schema":1,"version":3,"calendar":"XJSE","year":2022,"weekend":[6,7],"holidays":["2022-03-21","2022-04-15","2022-04-18","2022-04-27","2022-05-02","2022-06-16","2022-08-09","2022-12-16","2022-12-26","2022-12-27"],"weekend_sessions":[],"overruled":["2022-03-14"]}');
INSERT INTO "exdate_events" VALUES(249,'commits',49,'exdate.commit.sealed','{"schema":1,"version":49,"time":"2022-03-18T16:00:00.000001Z","actor":"ops","reason":null,"command":"declare-opening 2022-04-09","files":[],"approver":null,"hash":"d2fe3b50f777a7bd76161de4336e754110388410a09c20ecab55bf524099ff5e"}');
INSERT INTO "exdate_events" VALUES(250,'proposal:50',1,'exdate.proposal.made','{"schema":1,"version":1,"proposal":50,"command":"record","method":"record","arguments":"{\"amend\": false, \"first\": [[{\"$\": \"Cash\", \"account\": \"C\", \"amount\": \"-7\", \"cash_id\": \"FEE3\", \"date\": \"2022-03-18\", \"type\": \"fee\"}]]}","files":[],"shown":"{\"commit\": null, \"changed\": true, \"restated\": [], \"warnings\": [], \"tallies\": [{\"kind\": \"cash\", \"recorded\": 1, \"amended\": 0, \"unchanged\": 0, \"cancelled\": 0}], \"readings\": [], \"money_moved\": [], \"proposal\": null}","effect":"2:1c3684dd10309a0668a9ebf68a6b40d68cb6c641d5679bb16c076e26b6708cf4"}');
INSERT INTO "exdate_events" VALUES(251,'commits',50,'exdate.commit.sealed','{"schema":1,"version":50,"time":"2022-03-18T16:00:00.000002Z","actor":"ops","reason":null,"command":"propose record","files":[],"approver":null,"hash":"90bfdd0e7213e89a9a0850948607f5c547ed2b5e08c9bdd366362feddb5e8793"}');
INSERT INTO "exdate_events" VALUES(252,'cash:FEE3',1,'exdate.advice.recorded','{"schema":1,"version":1,"advice":{"cash_id":"FEE3","date":"2022-03-18","account":"C","amount":"-7","type":"fee"}}');
INSERT INTO "exdate_events" VALUES(253,'proposal:50',2,'exdate.proposal.ended','{"schema":1,"version":2,"proposal":50,"approved":true,"commit":51}');
INSERT INTO "exdate_events" VALUES(254,'commits',51,'exdate.commit.sealed','{"schema":1,"version":51,"time":"2022-03-18T16:00:00.000003Z","actor":"ops","reason":null,"command":"record","files":[],"approver":"checker","hash":"f32c3ed5d5fb8949bf8d120a836149e353d6857f5eeb4f7b16697ae8f774fe60"}');
INSERT INTO "exdate_events" VALUES(255,'proposal:52',1,'exdate.proposal.made','{"schema":1,"version":1,"proposal":52,"command":"record","method":"record","arguments":"{\"amend\": false, \"first\": [[{\"$\": \"Cash\", \"account\": \"C\", \"amount\": \"-8\", \"cash_id\": \"FEE4\", \"date\": \"2022-03-18\", \"type\": \"fee\"}]]}","files":[],"shown":"{\"commit\": null, \"changed\": true, \"restated\": [], \"warnings\": [], \"tallies\": [{\"kind\": \"cash\", \"recorded\": 1, \"amended\": 0, \"unchanged\": 0, \"cancelled\": 0}], \"readings\": [], \"money_moved\": [], \"proposal\": null}","effect":"2:c2ed175d79de1b9f5cdc7ede83b847038a82f2d592976c4204f4bf0d9970195b"}');
INSERT INTO "exdate_events" VALUES(256,'commits',52,'exdate.commit.sealed','{"schema":1,"version":52,"time":"2022-03-18T16:00:00.000004Z","actor":"ops","reason":null,"command":"propose record","files":[],"approver":null,"hash":"00fdaee7c27bdb491673b8f695af15581a275c76211d5770c3ee27a83718365c"}');
INSERT INTO "exdate_events" VALUES(257,'proposal:52',2,'exdate.proposal.ended','{"schema":1,"version":2,"proposal":52,"approved":false,"commit":53}');
INSERT INTO "exdate_events" VALUES(258,'commits',53,'exdate.commit.sealed','{"schema":1,"version":53,"time":"2022-03-18T16:00:00.000005Z","actor":"checker","reason":"charged already","command":"reject 52","files":[],"approver":null,"hash":"46fab78b4f6deda164e140487e15c5da316b26e75ac0ca35ff8399fb63f96568"}');
INSERT INTO "exdate_events" VALUES(259,'price:15JUN22 AGL PHY:2022-03-18',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-18","contract":"15JUN22 AGL PHY","price":"757","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(260,'price:16MAR23 AGL CSH CFD RODI:2022-03-18',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-18","contract":"16MAR23 AGL CSH CFD RODI","price":"756","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(261,'price:15JUN22 SOL PHY:2022-03-18',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-18","contract":"15JUN22 SOL PHY","price":"150","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(262,'price:16MAR23 SOL CSH CFD SABOR:2022-03-18',1,'exdate.price.recorded','{"schema":1,"version":1,"settlement":{"date":"2022-03-18","contract":"16MAR23 SOL CSH CFD SABOR","price":"150","size":"100","open_interest":null}}');
INSERT INTO "exdate_events" VALUES(263,'commits',54,'exdate.commit.sealed','{"schema":1,"version":54,"time":"2022-03-18T16:00:00.000006Z","actor":"ops","reason":null,"command":"record","files":[],"approver":null,"hash":"f0a2a9baf5458aedcf45ad73da9f6e981de884dbf634c394d7b803098c407fc0"}');
INSERT INTO "exdate_events" VALUES(264,'proposal:55',1,'exdate.proposal.made','{"schema":1,"version":1,"proposal":55,"command":"record","method":"record","arguments":"{\"amend\": false, \"first\": [[{\"$\": \"Trade\", \"attributes\": {\"$\": \"Attributes\", \"pairs\": [[\"order_id\", \"O-18\"]]}, \"buyer\": \"A\", \"contract\": \"15JUN22 AGL PHY\", \"price\": \"756\", \"quantity\": 2, \"seller\": \"B\", \"trade_date\": \"2022-03-18\", \"trade_id\": \"T11\"}]]}","files":[],"shown":"{\"commit\": null, \"changed\": true, \"restated\": [], \"warnings\": [], \"tallies\": [{\"kind\": \"trade\", \"recorded\": 1, \"amended\": 0, \"unchanged\": 0, \"cancelled\": 0}], \"readings\": [], \"money_moved\": [], \"proposal\": null}","effect":"2:7124bb5f2d6dc9021ca45d186f6a1cb98dca3b7391c8df8eeec1e78b47c455a7"}');
INSERT INTO "exdate_events" VALUES(265,'commits',55,'exdate.commit.sealed','{"schema":1,"version":55,"time":"2022-03-18T16:00:00.000007Z","actor":"ops","reason":null,"command":"propose record","files":[],"approver":null,"hash":"cb82e92e9403abde4a9ed9a2857ecee376c0165ec7c19410e71749b323207b4e"}');
CREATE TABLE exdate_expiries (
	version INTEGER NOT NULL, 
	through TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_expiries" VALUES(1,'2022-03-17',44,140737488355327);
CREATE TABLE exdate_head (
	format INTEGER NOT NULL, 
	commit_number INTEGER NOT NULL, 
	commit_hash TEXT NOT NULL, 
	commit_time TEXT, 
	stale INTEGER NOT NULL
);
INSERT INTO "exdate_head" VALUES(4,55,'cb82e92e9403abde4a9ed9a2857ecee376c0165ec7c19410e71749b323207b4e','2022-03-18T16:00:00.000007+00:00',0);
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
INSERT INTO "exdate_memberships" VALUES('A','',1,'M','CM',2,140737488355327);
INSERT INTO "exdate_memberships" VALUES('B','',1,'M','CM',2,140737488355327);
INSERT INTO "exdate_memberships" VALUES('C','',1,'M','CM',2,140737488355327);
INSERT INTO "exdate_memberships" VALUES('D','',1,'M','CM',2,140737488355327);
INSERT INTO "exdate_memberships" VALUES('E','',1,'M','CM',2,140737488355327);
INSERT INTO "exdate_memberships" VALUES('E','2022-03-15',1,'M2','CM',23,140737488355327);
INSERT INTO "exdate_memberships" VALUES('F','',1,'M','CM',2,140737488355327);
INSERT INTO "exdate_memberships" VALUES('G','',1,'M','CM',11,12);
INSERT INTO "exdate_memberships" VALUES('HOUSE','',1,'M','CM',2,140737488355327);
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
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-14',1,'traded',100,'778','T1','',7,140737488355327);
INSERT INTO "exdate_movements" VALUES('A','15JUN22 AGL PHY','2022-03-16',2,'contracts_added',1,'0','DIV','',32,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-14',1,'traded',-100,'778','T1','',7,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','15JUN22 AGL PHY','2022-03-16',2,'contracts_added',-1,'0','DIV','',32,140737488355327);
INSERT INTO "exdate_movements" VALUES('B','16MAR23 AGL CSH CFD RODI','2022-03-14',1,'traded',-10,'780','T2','',7,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-03-14',1,'traded',100,'779','T3','',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-03-14',2,'given_up',-50,'779','G1','T3',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 AGL PHY','2022-03-16',3,'transferred_out',-1,'779','G2','E',35,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 HDF PHY','2022-03-14',1,'traded',3,'50','T7','',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 HDF PHY','2022-03-15',2,'expired',-3,'51','2022-03-15','',27,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-11',1,'brought_in',4,'300','C/15JUN22 SOL PHY','',3,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-15',8,'traded',1,'300','T10','',40,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',2,'closed_out',-4,'0','SPLIT','15JUN22 SOL PHY',33,34);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',3,'reopened',12,'0','SPLIT','15JUN22 SOL PHY',33,34);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',4,'reversed',-12,'0','SPLIT','15JUN22 SOL PHY',34,34);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',5,'reversed',4,'0','SPLIT','15JUN22 SOL PHY',34,34);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',6,'closed_out',-4,'0','SPLIT','15JUN22 SOL PHY',34,40);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',7,'reopened',8,'0','SPLIT','15JUN22 SOL PHY',34,40);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',9,'restated',4,'0','SPLIT','15JUN22 SOL PHY',40,40);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',10,'restated',-8,'0','SPLIT','15JUN22 SOL PHY',40,40);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',11,'closed_out',-5,'0','SPLIT','15JUN22 SOL PHY',40,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','15JUN22 SOL PHY','2022-03-16',12,'reopened',10,'0','SPLIT','15JUN22 SOL PHY',40,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','16MAR23 SOL CSH CFD SABOR','2022-03-14',1,'traded',2,'300','T6','',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','16MAR23 SOL CSH CFD SABOR','2022-03-16',2,'closed_out',-2,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',33,34);
INSERT INTO "exdate_movements" VALUES('C','16MAR23 SOL CSH CFD SABOR','2022-03-16',3,'reopened',6,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',33,34);
INSERT INTO "exdate_movements" VALUES('C','16MAR23 SOL CSH CFD SABOR','2022-03-16',4,'reversed',-6,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',34,34);
INSERT INTO "exdate_movements" VALUES('C','16MAR23 SOL CSH CFD SABOR','2022-03-16',5,'reversed',2,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',34,34);
INSERT INTO "exdate_movements" VALUES('C','16MAR23 SOL CSH CFD SABOR','2022-03-16',6,'closed_out',-2,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',34,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','16MAR23 SOL CSH CFD SABOR','2022-03-16',7,'reopened',4,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',34,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY','2022-03-14',1,'delivered',1,'150','X1C','17MAR22 MTN PHY 150C',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY','2022-03-17',2,'delivered_at_expiry',5,'90','2022-03-17','17MAR22 MTN PHY 90C',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY','2022-03-17',3,'expired',-6,'100','2022-03-17','',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 150C','2022-03-14',1,'traded',2,'10','T5','',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 150C','2022-03-14',2,'exercised',-1,'0','X1C','17MAR22 MTN PHY',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 150C','2022-03-17',3,'expired',-1,'0','2022-03-17','',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-14',1,'traded',5,'10','T4','',8,9);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-14',2,'traded',1,'10','T8','',8,9);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-14',3,'amended',-5,'10','T4','',9,9);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-14',4,'cancelled',-1,'10','T8','',9,9);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-14',5,'traded',6,'10','T4','',9,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-14',6,'traded',1,'10','T9','',11,12);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-14',7,'retracted',-1,'10','T9','',12,12);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-17',8,'exercised_at_expiry',-5,'0','2022-03-17','17MAR22 MTN PHY',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('C','17MAR22 MTN PHY 90C','2022-03-17',9,'expired',-1,'0','2022-03-17','',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 AGL PHY','2022-03-14',1,'traded',-100,'779','T3','',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 AGL PHY','2022-03-16',2,'contracts_added',-1,'0','DIV','',32,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 HDF PHY','2022-03-14',1,'traded',-3,'50','T7','',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 HDF PHY','2022-03-15',2,'expired',3,'51','2022-03-15','',27,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-11',1,'brought_in',-4,'300','D/15JUN22 SOL PHY','',3,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-15',8,'traded',-1,'300','T10','',40,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',2,'closed_out',4,'0','SPLIT','15JUN22 SOL PHY',33,34);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',3,'reopened',-12,'0','SPLIT','15JUN22 SOL PHY',33,34);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',4,'reversed',12,'0','SPLIT','15JUN22 SOL PHY',34,34);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',5,'reversed',-4,'0','SPLIT','15JUN22 SOL PHY',34,34);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',6,'closed_out',4,'0','SPLIT','15JUN22 SOL PHY',34,40);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',7,'reopened',-8,'0','SPLIT','15JUN22 SOL PHY',34,40);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',9,'restated',-4,'0','SPLIT','15JUN22 SOL PHY',40,40);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',10,'restated',8,'0','SPLIT','15JUN22 SOL PHY',40,40);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',11,'closed_out',5,'0','SPLIT','15JUN22 SOL PHY',40,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','15JUN22 SOL PHY','2022-03-16',12,'reopened',-10,'0','SPLIT','15JUN22 SOL PHY',40,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','16MAR23 SOL CSH CFD SABOR','2022-03-14',1,'traded',-2,'300','T6','',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','16MAR23 SOL CSH CFD SABOR','2022-03-16',2,'closed_out',2,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',33,34);
INSERT INTO "exdate_movements" VALUES('D','16MAR23 SOL CSH CFD SABOR','2022-03-16',3,'reopened',-6,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',33,34);
INSERT INTO "exdate_movements" VALUES('D','16MAR23 SOL CSH CFD SABOR','2022-03-16',4,'reversed',6,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',34,34);
INSERT INTO "exdate_movements" VALUES('D','16MAR23 SOL CSH CFD SABOR','2022-03-16',5,'reversed',-2,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',34,34);
INSERT INTO "exdate_movements" VALUES('D','16MAR23 SOL CSH CFD SABOR','2022-03-16',6,'closed_out',2,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',34,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','16MAR23 SOL CSH CFD SABOR','2022-03-16',7,'reopened',-4,'0','SPLIT','16MAR23 SOL CSH CFD SABOR',34,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY','2022-03-14',1,'delivered',-1,'150','X1D','17MAR22 MTN PHY 150C',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY','2022-03-17',2,'delivered_at_expiry',-5,'90','2022-03-17','17MAR22 MTN PHY 90C',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY','2022-03-17',3,'expired',6,'100','2022-03-17','',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 150C','2022-03-14',1,'traded',-2,'10','T5','',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 150C','2022-03-14',2,'assigned',1,'0','X1D','17MAR22 MTN PHY',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 150C','2022-03-17',3,'expired',1,'0','2022-03-17','',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-14',1,'traded',-5,'10','T4','',8,9);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-14',2,'traded',-1,'10','T8','',8,9);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-14',3,'amended',5,'10','T4','',9,9);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-14',4,'cancelled',1,'10','T8','',9,9);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-14',5,'traded',-6,'10','T4','',9,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-14',6,'traded',-1,'10','T9','',11,12);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-14',7,'retracted',1,'10','T9','',12,12);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-17',8,'assigned_at_expiry',5,'0','2022-03-17','17MAR22 MTN PHY',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('D','17MAR22 MTN PHY 90C','2022-03-17',9,'expired',1,'0','2022-03-17','',44,140737488355327);
INSERT INTO "exdate_movements" VALUES('E','15JUN22 AGL PHY','2022-03-14',1,'taken_up',50,'779','G1','C',8,140737488355327);
INSERT INTO "exdate_movements" VALUES('E','15JUN22 AGL PHY','2022-03-16',2,'transferred_in',1,'779','G2','C',35,140737488355327);
INSERT INTO "exdate_movements" VALUES('F','16MAR23 AGL CSH CFD RODI','2022-03-14',1,'traded',10,'780','T2','',7,140737488355327);
INSERT INTO "exdate_movements" VALUES('HOUSE','15JUN22 AGL PHY','2022-03-16',1,'contracts_added',1,'0','DIV','',32,140737488355327);
CREATE TABLE exdate_open_interest (
	date TEXT NOT NULL, 
	contract TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	quantity INTEGER NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (date, contract, version)
)
 WITHOUT ROWID

;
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
INSERT INTO "exdate_positions" VALUES('A','15JUN22 AGL PHY','AGL','2022-06-15',101,2,'2022-03-16',32);
INSERT INTO "exdate_positions" VALUES('B','15JUN22 AGL PHY','AGL','2022-06-15',-101,2,'2022-03-16',32);
INSERT INTO "exdate_positions" VALUES('B','16MAR23 AGL CSH CFD RODI','AGL','2023-03-16',-10,1,'2022-03-14',7);
INSERT INTO "exdate_positions" VALUES('C','15JUN22 AGL PHY','AGL','2022-06-15',49,3,'2022-03-16',35);
INSERT INTO "exdate_positions" VALUES('C','15JUN22 HDF PHY','HDF','2022-06-15',0,2,'2022-03-15',27);
INSERT INTO "exdate_positions" VALUES('C','15JUN22 SOL PHY','SOL','2022-06-15',10,12,'2022-03-16',40);
INSERT INTO "exdate_positions" VALUES('C','16MAR23 SOL CSH CFD SABOR','SOL','2023-03-16',4,7,'2022-03-16',34);
INSERT INTO "exdate_positions" VALUES('C','17MAR22 MTN PHY','MTN','2022-03-17',0,3,'2022-03-17',44);
INSERT INTO "exdate_positions" VALUES('C','17MAR22 MTN PHY 150C','MTN','2022-03-17',0,3,'2022-03-17',44);
INSERT INTO "exdate_positions" VALUES('C','17MAR22 MTN PHY 90C','MTN','2022-03-17',0,9,'2022-03-17',44);
INSERT INTO "exdate_positions" VALUES('D','15JUN22 AGL PHY','AGL','2022-06-15',-101,2,'2022-03-16',32);
INSERT INTO "exdate_positions" VALUES('D','15JUN22 HDF PHY','HDF','2022-06-15',0,2,'2022-03-15',27);
INSERT INTO "exdate_positions" VALUES('D','15JUN22 SOL PHY','SOL','2022-06-15',-10,12,'2022-03-16',40);
INSERT INTO "exdate_positions" VALUES('D','16MAR23 SOL CSH CFD SABOR','SOL','2023-03-16',-4,7,'2022-03-16',34);
INSERT INTO "exdate_positions" VALUES('D','17MAR22 MTN PHY','MTN','2022-03-17',0,3,'2022-03-17',44);
INSERT INTO "exdate_positions" VALUES('D','17MAR22 MTN PHY 150C','MTN','2022-03-17',0,3,'2022-03-17',44);
INSERT INTO "exdate_positions" VALUES('D','17MAR22 MTN PHY 90C','MTN','2022-03-17',0,9,'2022-03-17',44);
INSERT INTO "exdate_positions" VALUES('E','15JUN22 AGL PHY','AGL','2022-06-15',51,2,'2022-03-16',35);
INSERT INTO "exdate_positions" VALUES('F','16MAR23 AGL CSH CFD RODI','AGL','2023-03-16',10,1,'2022-03-14',7);
INSERT INTO "exdate_positions" VALUES('HOUSE','15JUN22 AGL PHY','AGL','2022-06-15',1,1,'2022-03-16',32);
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
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-03-14',1,'779','100',8,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-03-15',1,'779','100',23,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-03-16',1,'755','100',35,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-03-17',1,'755','100',43,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 AGL PHY','2022-03-18',1,'757','100',54,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 HDF PHY','2022-03-14',1,'50','100',8,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 HDF PHY','2022-03-15',1,'51','100',23,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 SOL PHY','2022-03-11',1,'300','100',3,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 SOL PHY','2022-03-14',1,'300','100',8,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 SOL PHY','2022-03-15',1,'300','100',23,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 SOL PHY','2022-03-16',1,'150','100',35,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 SOL PHY','2022-03-17',1,'150','100',43,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 SOL PHY','2022-03-18',1,'150','100',54,140737488355327);
INSERT INTO "exdate_prices" VALUES('15JUN22 XYZ PHY','2022-03-14',1,'1','',11,12);
INSERT INTO "exdate_prices" VALUES('16MAR23 AGL CSH CFD RODI','2022-03-14',1,'780','100',8,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 AGL CSH CFD RODI','2022-03-15',1,'780','100',23,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 AGL CSH CFD RODI','2022-03-16',1,'756','100',35,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 AGL CSH CFD RODI','2022-03-17',1,'756','100',43,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 AGL CSH CFD RODI','2022-03-18',1,'756','100',54,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 SOL CSH CFD SABOR','2022-03-14',1,'300','100',8,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 SOL CSH CFD SABOR','2022-03-15',1,'300','100',23,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 SOL CSH CFD SABOR','2022-03-16',1,'150','100',35,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 SOL CSH CFD SABOR','2022-03-17',1,'150','100',43,140737488355327);
INSERT INTO "exdate_prices" VALUES('16MAR23 SOL CSH CFD SABOR','2022-03-18',1,'150','100',54,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY','2022-03-14',1,'100','100',8,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY','2022-03-15',1,'100','100',23,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY','2022-03-16',1,'100','100',35,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY','2022-03-17',1,'100','100',43,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY 150C','2022-03-14',1,'0.1','100',8,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY 150C','2022-03-15',1,'0.1','100',23,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY 150C','2022-03-16',1,'0.1','100',35,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY 150C','2022-03-17',1,'0.1','100',43,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY 90C','2022-03-14',1,'10','100',8,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY 90C','2022-03-15',1,'10','100',23,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY 90C','2022-03-16',1,'10','100',35,140737488355327);
INSERT INTO "exdate_prices" VALUES('17MAR22 MTN PHY 90C','2022-03-17',1,'10','100',43,140737488355327);
CREATE TABLE exdate_settings (
	version INTEGER NOT NULL, 
	market TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	known_until INTEGER NOT NULL, 
	PRIMARY KEY (version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_settings" VALUES(1,'{"book": "market", "strict": true, "exercise": "automatic", "dividends": "computed", "day_count": 360, "rounding_account": "HOUSE", "stop_on": ["unusual_cash"], "cash_limit": "1000"}',1,140737488355327);
CREATE TABLE exdate_statements (
	date TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	known_from INTEGER NOT NULL, 
	PRIMARY KEY (date, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_statements" VALUES('2022-03-14',1,13);
CREATE TABLE exdate_trade_attributes (
	account TEXT NOT NULL, 
	contract TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	attributes TEXT NOT NULL, 
	known_from INTEGER NOT NULL, 
	PRIMARY KEY (account, contract, version)
)
 WITHOUT ROWID

;
INSERT INTO "exdate_trade_attributes" VALUES('A','15JUN22 AGL PHY',1,'{"order_id":"O-17"}',7);
INSERT INTO "exdate_trade_attributes" VALUES('B','15JUN22 AGL PHY',1,'{"order_id":"O-17"}',7);
INSERT INTO "exdate_trade_attributes" VALUES('C','17MAR22 MTN PHY 90C',5,'{"trader":"desk-2"}',9);
INSERT INTO "exdate_trade_attributes" VALUES('D','17MAR22 MTN PHY 90C',5,'{"trader":"desk-2"}',9);
CREATE UNIQUE INDEX exdate_events_by_stream ON exdate_events (originator_id, originator_version);
CREATE INDEX exdate_events_openings ON exdate_events (substr(originator_id, length(rtrim(originator_id, replace(originator_id, ':', ''))) + 1)) WHERE originator_version = 1 AND substr(originator_id, 1, 8) = 'position';
CREATE TRIGGER exdate_events_no_update BEFORE UPDATE ON exdate_events  BEGIN SELECT RAISE(FAIL, 'exdate_events is append-only'); END;
CREATE TRIGGER exdate_events_no_delete BEFORE DELETE ON exdate_events  BEGIN SELECT RAISE(FAIL, 'exdate_events is append-only'); END;
CREATE TRIGGER exdate_events_no_replace BEFORE INSERT ON exdate_events WHEN EXISTS (SELECT 1 FROM exdate_events WHERE id = NEW.id) OR EXISTS (SELECT 1 FROM exdate_events WHERE originator_id = NEW.originator_id AND originator_version = NEW.originator_version) BEGIN SELECT RAISE(FAIL, 'exdate_events is append-only'); END;
CREATE INDEX exdate_positions_by_contract ON exdate_positions (underlying, contract);
CREATE INDEX exdate_positions_by_expiry ON exdate_positions (account, expiry);
CREATE TRIGGER exdate_positions_deleted AFTER DELETE ON exdate_positions BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_movements_by_reference ON exdate_movements (reference, contract);
CREATE INDEX exdate_movements_dependent ON exdate_movements (account, date) WHERE (cause = 'brought_in' OR cause = 'given_up' OR cause = 'transferred_out' OR cause = 'exercised' OR cause = 'assigned');
CREATE INDEX exdate_movements_by_day ON exdate_movements (nullif(date, ''));
CREATE TRIGGER exdate_movements_deleted AFTER DELETE ON exdate_movements BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_actions_by_underlying ON exdate_actions (underlying, ex_date);
CREATE TRIGGER exdate_actions_deleted AFTER DELETE ON exdate_actions BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_memberships_deleted AFTER DELETE ON exdate_memberships BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_prices_by_day ON exdate_prices (nullif(date, ''));
CREATE TRIGGER exdate_prices_deleted AFTER DELETE ON exdate_prices BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_expiries_deleted AFTER DELETE ON exdate_expiries BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_corrections_deleted AFTER DELETE ON exdate_corrections BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_closes_deleted AFTER DELETE ON exdate_closes BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_closures_deleted AFTER DELETE ON exdate_closures BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_settings_deleted AFTER DELETE ON exdate_settings BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_open_interest_deleted AFTER DELETE ON exdate_open_interest BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_acknowledgements_deleted AFTER DELETE ON exdate_acknowledgements BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_statements_deleted AFTER DELETE ON exdate_statements BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_advices_by_date ON exdate_advices (kind, date);
CREATE INDEX exdate_advices_by_subject ON exdate_advices (kind, subject);
CREATE INDEX exdate_advices_by_day ON exdate_advices (nullif(date, '')) WHERE (kind = 'cash' OR kind = 'distribution');
CREATE TRIGGER exdate_advices_deleted AFTER DELETE ON exdate_advices BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_days_by_date ON exdate_days (date);
CREATE TRIGGER exdate_days_deleted AFTER DELETE ON exdate_days BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_calendars_deleted AFTER DELETE ON exdate_calendars BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_actual_expiries_deleted AFTER DELETE ON exdate_actual_expiries BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_trade_attributes_deleted AFTER DELETE ON exdate_trade_attributes BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE TRIGGER exdate_contracts_deleted AFTER DELETE ON exdate_contracts BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_dues_by_day ON exdate_dues (nullif(date, ''));
CREATE TRIGGER exdate_dues_deleted AFTER DELETE ON exdate_dues BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE INDEX exdate_computed_distributions_by_day ON exdate_computed_distributions (nullif(date, ''));
CREATE TRIGGER exdate_computed_distributions_deleted AFTER DELETE ON exdate_computed_distributions BEGIN UPDATE exdate_head SET stale = 1 WHERE stale = 0; END;
CREATE VIEW exdate_v1_movements AS SELECT exdate_movements.account AS account, exdate_movements.contract AS contract, exdate_contracts.underlying AS underlying, nullif(exdate_contracts.expiry, '') AS expiry, CAST(nullif(exdate_contracts.strike, '') AS TEXT) AS strike, nullif(exdate_contracts.option_type, '') AS option_type, nullif(exdate_movements.date, '') AS business_date, exdate_movements.cause AS cause, exdate_movements.quantity AS quantity, CAST(nullif(exdate_movements.price, '') AS TEXT) AS price, exdate_movements.reference AS reference, nullif(exdate_movements.counterpart, '') AS counterpart, exdate_movements.version AS version, exdate_trade_attributes.attributes AS attributes, exdate_movements.known_from AS commit_number 
FROM exdate_movements LEFT OUTER JOIN exdate_contracts ON exdate_contracts.contract = exdate_movements.contract LEFT OUTER JOIN exdate_trade_attributes ON exdate_trade_attributes.account = exdate_movements.account AND exdate_trade_attributes.contract = exdate_movements.contract AND exdate_trade_attributes.version = exdate_movements.version;
CREATE VIEW exdate_v1_dues AS SELECT nullif(exdate_dues.date, '') AS business_date, exdate_dues.account AS account, nullif(exdate_dues.member, '') AS member, nullif(exdate_dues.clearing_member, '') AS clearing_member, CAST(nullif(exdate_dues.variation, '') AS TEXT) AS variation, CAST(nullif(exdate_dues.cash, '') AS TEXT) AS cash, CAST(nullif(exdate_dues.correction, '') AS TEXT) AS correction, CAST(nullif(exdate_dues.due, '') AS TEXT) AS due, CAST(nullif(exdate_dues.payable, '') AS TEXT) AS payable, exdate_dues.known_from AS commit_number 
FROM exdate_dues UNION ALL SELECT nullif(exdate_dues.date, '') AS business_date, exdate_dues.account AS account, nullif(exdate_dues.member, '') AS member, nullif(exdate_dues.clearing_member, '') AS clearing_member, CAST(CASE WHEN exdate_dues.variation IN ('', '0') THEN nullif(exdate_dues.variation, '') WHEN substr(exdate_dues.variation, 1, 1) = '-' THEN substr(exdate_dues.variation, 2) ELSE '-' || exdate_dues.variation END AS TEXT) AS variation, CAST(CASE WHEN exdate_dues.cash IN ('', '0') THEN nullif(exdate_dues.cash, '') WHEN substr(exdate_dues.cash, 1, 1) = '-' THEN substr(exdate_dues.cash, 2) ELSE '-' || exdate_dues.cash END AS TEXT) AS cash, CAST(CASE WHEN exdate_dues.correction IN ('', '0') THEN nullif(exdate_dues.correction, '') WHEN substr(exdate_dues.correction, 1, 1) = '-' THEN substr(exdate_dues.correction, 2) ELSE '-' || exdate_dues.correction END AS TEXT) AS correction, CAST(CASE WHEN exdate_dues.due IN ('', '0') THEN nullif(exdate_dues.due, '') WHEN substr(exdate_dues.due, 1, 1) = '-' THEN substr(exdate_dues.due, 2) ELSE '-' || exdate_dues.due END AS TEXT) AS due, CAST(CASE WHEN exdate_dues.payable IN ('', '0') THEN nullif(exdate_dues.payable, '') WHEN substr(exdate_dues.payable, 1, 1) = '-' THEN substr(exdate_dues.payable, 2) ELSE '-' || exdate_dues.payable END AS TEXT) AS payable, undoing.known_from AS commit_number 
FROM exdate_dues, exdate_days AS undoing 
WHERE undoing.previous = '' AND nullif(exdate_dues.date, '') = nullif(undoing.date, '') AND exdate_dues.version < undoing.version AND NOT (EXISTS (SELECT * 
FROM exdate_days AS earlier 
WHERE earlier.date = undoing.date AND earlier.version > exdate_dues.version AND earlier.version < undoing.version));
CREATE VIEW exdate_v1_prices AS SELECT nullif(exdate_prices.date, '') AS business_date, exdate_prices.contract AS contract, CAST(nullif(exdate_prices.price, '') AS TEXT) AS price, CAST(nullif(exdate_prices.size, '') AS TEXT) AS size, exdate_open_interest.quantity AS open_interest, nullif(exdate_actual_expiries.actual_expiry, '') AS actual_expiry, 0 AS removed, exdate_prices.known_from AS commit_number 
FROM exdate_prices LEFT OUTER JOIN exdate_open_interest ON exdate_open_interest.contract = exdate_prices.contract AND exdate_open_interest.date = exdate_prices.date AND exdate_open_interest.version = exdate_prices.version LEFT OUTER JOIN exdate_actual_expiries ON exdate_actual_expiries.contract = exdate_prices.contract AND exdate_actual_expiries.date = exdate_prices.date AND exdate_actual_expiries.version = exdate_prices.version 
WHERE exdate_prices.known_until > exdate_prices.known_from UNION ALL SELECT nullif(exdate_prices.date, '') AS business_date, exdate_prices.contract AS contract, CAST(nullif(exdate_prices.price, '') AS TEXT) AS price, CAST(nullif(exdate_prices.size, '') AS TEXT) AS size, exdate_open_interest.quantity AS open_interest, nullif(exdate_actual_expiries.actual_expiry, '') AS actual_expiry, 1 AS removed, exdate_prices.known_until AS commit_number 
FROM exdate_prices LEFT OUTER JOIN exdate_open_interest ON exdate_open_interest.contract = exdate_prices.contract AND exdate_open_interest.date = exdate_prices.date AND exdate_open_interest.version = exdate_prices.version LEFT OUTER JOIN exdate_actual_expiries ON exdate_actual_expiries.contract = exdate_prices.contract AND exdate_actual_expiries.date = exdate_prices.date AND exdate_actual_expiries.version = exdate_prices.version 
WHERE exdate_prices.known_until < 140737488355327 AND NOT (EXISTS (SELECT * 
FROM exdate_prices AS later 
WHERE later.contract = exdate_prices.contract AND later.date = exdate_prices.date AND later.version > exdate_prices.version AND later.known_from <= exdate_prices.known_until));
CREATE VIEW exdate_v1_memberships AS SELECT exdate_memberships.account AS account, nullif(exdate_memberships.start, '') AS start_date, exdate_memberships.member AS member, exdate_memberships.clearing_member AS clearing_member, 0 AS removed, exdate_memberships.known_from AS commit_number 
FROM exdate_memberships 
WHERE exdate_memberships.known_until > exdate_memberships.known_from UNION ALL SELECT exdate_memberships.account AS account, nullif(exdate_memberships.start, '') AS start_date, exdate_memberships.member AS member, exdate_memberships.clearing_member AS clearing_member, 1 AS removed, exdate_memberships.known_until AS commit_number 
FROM exdate_memberships 
WHERE exdate_memberships.known_until < 140737488355327 AND NOT (EXISTS (SELECT * 
FROM exdate_memberships AS later 
WHERE later.account = exdate_memberships.account AND later.start = exdate_memberships.start AND later.version > exdate_memberships.version AND later.known_from <= exdate_memberships.known_until));
CREATE VIEW exdate_v1_cash AS SELECT exdate_advices.id AS cash_id, nullif(exdate_advices.date, '') AS business_date, exdate_advices.subject AS account, CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.type') ELSE (SELECT json_extract(exdate_events.state, '$.advice.type') AS anon_1 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END AS type, CAST(nullif(CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.amount') ELSE (SELECT json_extract(exdate_events.state, '$.advice.amount') AS anon_2 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END, '') AS TEXT) AS amount, 0 AS is_correction, exdate_advices.known_from AS commit_number 
FROM exdate_advices 
WHERE likely(exdate_advices.kind = 'cash') AND exdate_advices.cancelled = 0 UNION ALL SELECT exdate_advices.id AS cash_id, nullif(exdate_advices.date, '') AS business_date, exdate_advices.subject AS account, CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.type') ELSE (SELECT json_extract(exdate_events.state, '$.advice.type') AS anon_3 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END AS type, CAST(CASE WHEN CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.amount') ELSE (SELECT json_extract(exdate_events.state, '$.advice.amount') AS anon_2 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END IN ('', '0') THEN nullif(CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.amount') ELSE (SELECT json_extract(exdate_events.state, '$.advice.amount') AS anon_2 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END, '') WHEN substr(CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.amount') ELSE (SELECT json_extract(exdate_events.state, '$.advice.amount') AS anon_2 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END, 1, 1) = '-' THEN substr(CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.amount') ELSE (SELECT json_extract(exdate_events.state, '$.advice.amount') AS anon_2 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END, 2) ELSE '-' || CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.amount') ELSE (SELECT json_extract(exdate_events.state, '$.advice.amount') AS anon_2 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END END AS TEXT) AS amount, 1 AS is_correction, exdate_advices.known_until AS commit_number 
FROM exdate_advices 
WHERE likely(exdate_advices.kind = 'cash') AND exdate_advices.cancelled = 0 AND exdate_advices.known_until < 140737488355327;
CREATE VIEW exdate_v1_distributions AS SELECT nullif(exdate_advices.date, '') AS business_date, exdate_advices.subject AS contract, CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.type') ELSE (SELECT json_extract(exdate_events.state, '$.advice.type') AS anon_1 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END AS type, CAST('recorded' AS TEXT) AS source, CAST(nullif(CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.amount') ELSE (SELECT json_extract(exdate_events.state, '$.advice.amount') AS anon_2 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END, '') AS TEXT) AS amount, exdate_advices.cancelled = 1 AS removed, exdate_advices.known_from AS commit_number 
FROM exdate_advices 
WHERE exdate_advices.known_until > exdate_advices.known_from AND exdate_advices.kind = 'distribution' UNION ALL SELECT nullif(exdate_advices.date, '') AS business_date, exdate_advices.subject AS contract, CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.type') ELSE (SELECT json_extract(exdate_events.state, '$.advice.type') AS anon_1 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END AS type, CAST('recorded' AS TEXT) AS source, CAST(nullif(CASE WHEN 1 THEN json_extract(exdate_advices.fields, '$.amount') ELSE (SELECT json_extract(exdate_events.state, '$.advice.amount') AS anon_2 
FROM exdate_events 
WHERE exdate_events.originator_id = (exdate_advices.kind || ':' || exdate_advices.id) AND exdate_events.originator_version = exdate_advices.version) END, '') AS TEXT) AS amount, 1 AS removed, exdate_advices.known_until AS commit_number 
FROM exdate_advices 
WHERE exdate_advices.known_until < 140737488355327 AND NOT (EXISTS (SELECT * 
FROM exdate_advices AS later 
WHERE later.kind = exdate_advices.kind AND later.id = exdate_advices.id AND later.version > exdate_advices.version AND later.known_from <= exdate_advices.known_until)) AND exdate_advices.kind = 'distribution' UNION ALL SELECT nullif(exdate_computed_distributions.date, '') AS business_date, exdate_computed_distributions.contract AS contract, exdate_computed_distributions.type AS type, CAST('computed' AS TEXT) AS source, CAST(nullif(exdate_computed_distributions.amount, '') AS TEXT) AS amount, exdate_computed_distributions.removed = 1 AS removed, exdate_computed_distributions.known_from AS commit_number 
FROM exdate_computed_distributions;
CREATE VIEW exdate_v1_actions AS SELECT exdate_actions.id AS action_id, json_extract(exdate_events.state, '$.action.terms.kind') AS kind, exdate_actions.underlying AS underlying, nullif(exdate_actions.new_underlying, '') AS new_underlying, nullif(json_extract(exdate_events.state, '$.action.terms.ldt'), '') AS last_day_to_trade, nullif(exdate_actions.ex_date, '') AS ex_date, CASE WHEN (exdate_actions.step = 'announced') THEN 'announced' WHEN (exdate_actions.step = 'amended') THEN 'announced' WHEN (exdate_actions.step = 'applied') THEN 'applied' WHEN (exdate_actions.step = 'reversed') THEN 'reversed' WHEN (exdate_actions.step = 'withdrawn') THEN 'withdrawn' END AS status, CAST(nullif(json_extract(exdate_events.state, '$.inputs.close'), '') AS TEXT) AS close, CAST(nullif(json_extract(exdate_events.state, '$.inputs.fx'), '') AS TEXT) AS fx, json_extract(exdate_events.state, '$.working.factor') AS factor, json_extract(exdate_events.state, '$.working.strike_factor') AS strike_factor, json_extract(exdate_events.state, '$.action.terms') AS terms, exdate_actions.step = 'withdrawn' AS removed, exdate_actions.known_from AS commit_number 
FROM exdate_actions, exdate_events 
WHERE exdate_actions.known_until > exdate_actions.known_from AND exdate_events.originator_id = ('action:' || exdate_actions.id) AND exdate_events.originator_version = exdate_actions.version;
CREATE VIEW exdate_v1_commits AS SELECT seals.originator_version AS commit_number, json_extract(seals.state, '$.time') AS time, json_extract(seals.state, '$.actor') AS actor, json_extract(seals.state, '$.approver') AS approver, json_extract(seals.state, '$.reason') AS reason, json_extract(seals.state, '$.command') AS command, json_extract(seals.state, '$.files') AS files, json_extract(seals.state, '$.hash') AS hash 
FROM (SELECT exdate_events.originator_version AS originator_version, exdate_events.state AS state 
FROM exdate_events 
WHERE exdate_events.originator_id = 'commits') AS seals;
COMMIT;
