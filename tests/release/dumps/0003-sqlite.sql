PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO alembic_version VALUES('0003');
CREATE TABLE images (
	hash VARCHAR(64) NOT NULL, 
	media_type VARCHAR(32) NOT NULL, 
	width INTEGER NOT NULL, 
	height INTEGER NOT NULL, 
	content BLOB NOT NULL, unused_since DATETIME, 
	PRIMARY KEY (hash)
);
INSERT INTO images VALUES('e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c','image/png',300,250,X'89504e470d0a1a0a0000000d494844520000012c000000fa01000000003316475e0000002049444154789cedc1010d000000c2a0f74f6d0f07140000000000000000003f062616000183c2f19d0000000049454e44ae426082',NULL);
CREATE TABLE plans (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone VARCHAR(64) NOT NULL, 
	starts_at DATETIME NOT NULL, 
	ends_at DATETIME NOT NULL, 
	version INTEGER NOT NULL, 
	planned_at DATETIME NOT NULL, 
	superseded_at DATETIME, 
	first_planned_at DATETIME NOT NULL, 
	height INTEGER NOT NULL, 
	slots INTEGER NOT NULL, 
	width INTEGER NOT NULL, 
	interval_seconds INTEGER NOT NULL, 
	timezone VARCHAR(64) NOT NULL, 
	algorithm VARCHAR(32) NOT NULL, 
	priced BOOLEAN NOT NULL, 
	value NUMERIC(20, 2) NOT NULL, 
	bound NUMERIC(20, 2) NOT NULL, 
	optimal BOOLEAN NOT NULL, 
	ga_lsmf_value NUMERIC(20, 2), 
	fill DOUBLE NOT NULL, 
	seconds DOUBLE NOT NULL, 
	origin VARCHAR(16) NOT NULL, 
	failure TEXT, 
	fingerprint VARCHAR(64) NOT NULL, 
	rotation TEXT NOT NULL, horizon_starts_at DATETIME, horizon_ends_at DATETIME, edit_id INTEGER, contest_key VARCHAR(64), schedule_key VARCHAR(64), direction VARCHAR(8) DEFAULT 'column' NOT NULL, utc_offset INTEGER, horizon_cron VARCHAR(200), page_key VARCHAR(64), zone_id INTEGER, 
	CONSTRAINT version_is_unique_in_its_horizon UNIQUE (zone, starts_at, version)
);
INSERT INTO plans VALUES(1,'lobby','2027-03-01 07:00:00','2027-03-01 14:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,17.390000000000000568,17.390000000000000568,1,NULL,0.25,0.004422975999659684021,'solved',NULL,'3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2','[0,2,1,3]','2027-03-01 00:00:00','2027-03-02 00:00:00',7,'7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133','d004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419','row',0,'0 0 * * *',NULL,1);
INSERT INTO plans VALUES(2,'lobby','2027-03-01 14:00:00','2027-03-02 00:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0,0,1,NULL,0.0,0.00042235999990225536748,'solved',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-01 00:00:00','2027-03-02 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1);
INSERT INTO plans VALUES(3,'lobby','2027-03-02 00:00:00','2027-03-02 07:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0,0,1,NULL,0.0,0.0,'reused',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-02 00:00:00','2027-03-03 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1);
INSERT INTO plans VALUES(4,'lobby','2027-03-02 07:00:00','2027-03-02 14:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,17.390000000000000568,17.390000000000000568,1,NULL,0.25,0.0,'reused',NULL,'3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2','[0,2,1,3]','2027-03-02 00:00:00','2027-03-03 00:00:00',7,'7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133','d004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419','row',0,'0 0 * * *',NULL,1);
INSERT INTO plans VALUES(5,'lobby','2027-03-02 14:00:00','2027-03-03 00:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0,0,1,NULL,0.0,0.0,'reused',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-02 00:00:00','2027-03-03 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1);
INSERT INTO plans VALUES(6,'lobby','2027-03-03 00:00:00','2027-03-03 07:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0,0,1,NULL,0.0,0.0,'reused',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-03 00:00:00','2027-03-04 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1);
INSERT INTO plans VALUES(7,'lobby','2027-03-03 07:00:00','2027-03-03 14:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,17.390000000000000568,17.390000000000000568,1,NULL,0.25,0.0,'reused',NULL,'3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2','[0,2,1,3]','2027-03-03 00:00:00','2027-03-04 00:00:00',7,'7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133','d004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419','row',0,'0 0 * * *',NULL,1);
INSERT INTO plans VALUES(8,'lobby','2027-03-03 14:00:00','2027-03-04 00:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0,0,1,NULL,0.0,0.0,'reused',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-03 00:00:00','2027-03-04 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1);
INSERT INTO plans VALUES(9,'sidebar','2027-03-01 00:00:00','2027-03-02 00:00:00',1,'2027-03-01 12:00:00','2027-03-01 23:00:00','2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,111.09999999999999431,140.09999999999999432,0,NULL,0.66666666666666662965,0.0028373720006129588,'solved',NULL,'6ec8d547cca5555b0e35ad412fd98e18a5b6f573f414d42b60ce94413c1e4260','[0,2,1,3]','2027-03-01 00:00:00','2027-03-02 00:00:00',13,'62c59c327a38128910aece9b9c2725ec54c5dbc5c716484c8ecc651e6d0f069e','d14e749774fcdc6bfc633b590f443566b6992fc9a0995e843477e2cb9f401cb9','column',0,'0 0 * * *',NULL,2);
INSERT INTO plans VALUES(10,'sidebar','2027-03-01 00:00:00','2027-03-02 00:00:00',2,'2027-03-01 23:00:00',NULL,'2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,115.09999999999999431,144.09999999999999431,0,NULL,0.70833333333333337034,0.0062286900001709000207,'extended',NULL,'3b0765772cf3841c6689883a099d7b5981e1ad94879b782a010a2a3134ac480e','[0,2,1,3]','2027-03-01 00:00:00','2027-03-02 00:00:00',15,'36605260dc99bed6b9d53e8d81af9e2ebf76f3daf1099f9c14202fc0dd50fac0','000331496e27dac5dc999b99cc494ec32e8506aa170aa1957a1817952a7f414a','column',0,'0 0 * * *',NULL,2);
INSERT INTO plans VALUES(11,'sidebar','2027-03-02 00:00:00','2027-03-03 00:00:00',1,'2027-03-01 23:00:00',NULL,'2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,115.09999999999999431,140.09999999999999432,0,NULL,0.70833333333333337034,0.0070232050002232426777,'solved',NULL,'1425dd5f270a2c7decede4a6cb9bc846fa95a8409b4769dccb4e7c1ff66392d7','[0,2,1,3]','2027-03-02 00:00:00','2027-03-03 00:00:00',15,'0b2066af0583e1e3e2047adf52a681057b473b212643f804e246f93d3dfc7799','000331496e27dac5dc999b99cc494ec32e8506aa170aa1957a1817952a7f414a','column',0,'0 0 * * *',NULL,2);
CREATE TABLE changes (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone VARCHAR(64) NOT NULL
);
INSERT INTO changes VALUES(1,'lobby');
INSERT INTO changes VALUES(2,'lobby');
INSERT INTO changes VALUES(3,'lobby');
INSERT INTO changes VALUES(4,'lobby');
INSERT INTO changes VALUES(5,'lobby');
INSERT INTO changes VALUES(6,'lobby');
INSERT INTO changes VALUES(7,'lobby');
INSERT INTO changes VALUES(8,'lobby');
INSERT INTO changes VALUES(9,'lobby');
INSERT INTO changes VALUES(10,'lobby');
INSERT INTO changes VALUES(11,'lobby');
INSERT INTO changes VALUES(12,'lobby');
INSERT INTO changes VALUES(13,'lobby');
INSERT INTO changes VALUES(14,'lobby');
INSERT INTO changes VALUES(15,'sidebar');
INSERT INTO changes VALUES(16,'sidebar');
INSERT INTO changes VALUES(17,'sidebar');
INSERT INTO changes VALUES(18,'sidebar');
INSERT INTO changes VALUES(19,'sidebar');
INSERT INTO changes VALUES(20,'sidebar');
INSERT INTO changes VALUES(21,'sidebar');
INSERT INTO changes VALUES(22,'sidebar');
INSERT INTO changes VALUES(23,'sidebar');
INSERT INTO changes VALUES(24,'sidebar');
INSERT INTO changes VALUES(25,'sidebar');
INSERT INTO changes VALUES(26,'sidebar');
CREATE TABLE leases (
	zone VARCHAR(64) NOT NULL, 
	holder VARCHAR(200) NOT NULL, 
	expires_at DATETIME NOT NULL, 
	PRIMARY KEY (zone)
);
CREATE TABLE deliveries (
	zone VARCHAR(64) NOT NULL, 
	day DATE NOT NULL, 
	bid_id INTEGER NOT NULL, 
	name VARCHAR(200) NOT NULL, 
	advertiser VARCHAR(200), 
	scheduled BIGINT NOT NULL, 
	views BIGINT NOT NULL, 
	clicks BIGINT NOT NULL, 
	PRIMARY KEY (zone, day, bid_id)
);
INSERT INTO deliveries VALUES('lobby','2027-03-01',1,'cafe','Café Noir',1,0,0);
INSERT INTO deliveries VALUES('sidebar','2027-03-01',2,'harbor',NULL,1,1,1);
INSERT INTO deliveries VALUES('sidebar','2027-03-01',3,'fern','Fern & Söhne',1,0,0);
INSERT INTO deliveries VALUES('sidebar','2027-03-01',5,'gone',NULL,1,0,0);
CREATE TABLE uptimes (
	zone VARCHAR(64) NOT NULL, 
	starts_at DATETIME NOT NULL, 
	ends_at DATETIME NOT NULL, 
	PRIMARY KEY (zone, starts_at)
);
INSERT INTO uptimes VALUES('lobby','2027-03-01 12:00:00','2027-03-01 12:01:00');
INSERT INTO uptimes VALUES('sidebar','2027-03-01 12:00:00','2027-03-01 12:00:20');
CREATE TABLE receipts (
	digest INTEGER NOT NULL, 
	expires_at DATETIME NOT NULL, 
	PRIMARY KEY (digest)
);
CREATE TABLE signing_keys (
	id INTEGER NOT NULL, 
	secret VARCHAR(64) NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO signing_keys VALUES(1,'for-this-dump-only');
CREATE TABLE assignments (
	plan_id INTEGER NOT NULL, 
	slot INTEGER NOT NULL, 
	bid_id INTEGER NOT NULL, 
	PRIMARY KEY (plan_id, bid_id, slot), 
	CONSTRAINT assigned_plan_exists FOREIGN KEY(plan_id) REFERENCES plans (id) ON DELETE CASCADE
)
 WITHOUT ROWID
;
INSERT INTO assignments VALUES(1,0,1);
INSERT INTO assignments VALUES(1,1,1);
INSERT INTO assignments VALUES(4,0,1);
INSERT INTO assignments VALUES(4,1,1);
INSERT INTO assignments VALUES(7,0,1);
INSERT INTO assignments VALUES(7,1,1);
INSERT INTO assignments VALUES(9,0,2);
INSERT INTO assignments VALUES(9,1,2);
INSERT INTO assignments VALUES(9,2,2);
INSERT INTO assignments VALUES(9,3,2);
INSERT INTO assignments VALUES(9,0,3);
INSERT INTO assignments VALUES(9,1,3);
INSERT INTO assignments VALUES(9,0,5);
INSERT INTO assignments VALUES(10,0,2);
INSERT INTO assignments VALUES(10,1,2);
INSERT INTO assignments VALUES(10,2,2);
INSERT INTO assignments VALUES(10,3,2);
INSERT INTO assignments VALUES(10,0,3);
INSERT INTO assignments VALUES(10,1,3);
INSERT INTO assignments VALUES(10,2,7);
INSERT INTO assignments VALUES(11,0,2);
INSERT INTO assignments VALUES(11,1,2);
INSERT INTO assignments VALUES(11,2,2);
INSERT INTO assignments VALUES(11,3,2);
INSERT INTO assignments VALUES(11,0,3);
INSERT INTO assignments VALUES(11,1,3);
INSERT INTO assignments VALUES(11,2,7);
CREATE TABLE decisions (
	plan_id INTEGER NOT NULL, 
	bid_id INTEGER NOT NULL, 
	won BOOLEAN NOT NULL, 
	reason TEXT NOT NULL, 
	name VARCHAR(200) NOT NULL, 
	advertiser VARCHAR(200), 
	kind VARCHAR(16) NOT NULL, 
	category VARCHAR(200), 
	height INTEGER, 
	frequency INTEGER, 
	price NUMERIC(12, 2), edit_id INTEGER, agreed_price NUMERIC(12, 2), price_per VARCHAR(16), 
	PRIMARY KEY (plan_id, bid_id), 
	CONSTRAINT decided_plan_exists FOREIGN KEY(plan_id) REFERENCES plans (id) ON DELETE CASCADE
);
INSERT INTO decisions VALUES(1,1,1,'It runs in 2 of 4 slots.','cafe','Café Noir','guaranteed',NULL,300,2,17.390000000000000568,7,400,'month');
INSERT INTO decisions VALUES(4,1,1,'It runs in 2 of 4 slots.','cafe','Café Noir','guaranteed',NULL,300,2,17.390000000000000568,7,400,'month');
INSERT INTO decisions VALUES(7,1,1,'It runs in 2 of 4 slots.','cafe','Café Noir','guaranteed',NULL,300,2,17.390000000000000568,7,400,'month');
INSERT INTO decisions VALUES(9,2,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.099999999999994316,13,70.099999999999994316,'horizon');
INSERT INTO decisions VALUES(9,3,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40,13,40,'horizon');
INSERT INTO decisions VALUES(9,4,0,'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.','volt',NULL,'standard','bikes',300,3,30,13,30,'horizon');
INSERT INTO decisions VALUES(9,5,1,'It runs in 1 of 4 slots.','gone',NULL,'standard',NULL,100,1,1,13,1,'horizon');
INSERT INTO decisions VALUES(10,2,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.099999999999994316,13,70.099999999999994316,'horizon');
INSERT INTO decisions VALUES(10,3,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40,13,40,'horizon');
INSERT INTO decisions VALUES(10,4,0,'It lost earlier in this horizon, and does not fit beside the present winners.','volt',NULL,'standard','bikes',300,3,30,15,30,'horizon');
INSERT INTO decisions VALUES(10,7,1,'It runs in 1 of 4 slots.','late',NULL,'standard',NULL,200,1,5,15,5,'horizon');
INSERT INTO decisions VALUES(11,2,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.099999999999994316,15,70.099999999999994316,'horizon');
INSERT INTO decisions VALUES(11,3,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40,15,40,'horizon');
INSERT INTO decisions VALUES(11,4,0,'Outbid: it offers 30.00, and winners pay 60.94 on average for that space. It needs 3 slots with 300 free, and only 1 is left.','volt',NULL,'standard','bikes',300,3,30,15,30,'horizon');
INSERT INTO decisions VALUES(11,7,1,'It runs in 1 of 4 slots.','late',NULL,'standard',NULL,200,1,5,15,5,'horizon');
CREATE TABLE videos (
	hash VARCHAR(64) NOT NULL, 
	media_type VARCHAR(32) NOT NULL, 
	size BIGINT NOT NULL, 
	width INTEGER, 
	height INTEGER, 
	seconds DOUBLE, 
	unused_since DATETIME, codec VARCHAR(32), 
	PRIMARY KEY (hash)
);
INSERT INTO videos VALUES('d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321','video/webm',4,300,90,2.0,NULL,NULL);
CREATE TABLE edits (
	id INTEGER NOT NULL, 
	made_at DATETIME DEFAULT (datetime('now')) NOT NULL, 
	table_name VARCHAR(16) NOT NULL, 
	action VARCHAR(8) NOT NULL, 
	row_key VARCHAR(200) NOT NULL, 
	zone VARCHAR(64), 
	old_zone VARCHAR(64), 
	old_values TEXT, 
	new_values TEXT, zone_id INTEGER, old_zone_id INTEGER, author VARCHAR(100), 
	PRIMARY KEY (id)
);
INSERT INTO edits VALUES(1,'2027-03-01 12:00:00','zones','insert','lobby','lobby',NULL,NULL,'{"name":"lobby","height":90,"slots":4,"width":600,"interval_seconds":60,"horizon_cron":"0 0 * * *","timezone":"UTC","lead_seconds":3600,"algorithm":"lsmf","solve_seconds":10.0,"setup_seconds":0,"replan":false,"paused":false,"hours":"06:00-22:00","direction":"row","monthly_rate":900,"monthly_floor":null,"page":null,"title":null,"tags":null}',1,NULL,NULL);
INSERT INTO edits VALUES(2,'2027-03-01 12:00:00','deals','insert','cafe-spring',NULL,NULL,NULL,'{"name":"cafe-spring","advertiser":"Café Noir","state":"offered","reason":null,"decide_on":null,"together":false,"takeover":false}',NULL,NULL,NULL);
INSERT INTO edits VALUES(3,'2027-03-01 12:00:00','bids','insert','1','lobby',NULL,NULL,'{"id":1,"zone":"lobby","name":"cafe","height":null,"frequency":2,"price":400,"kind":"standard","advertiser":null,"category":null,"first_day":"2027-03-01","last_day":"2027-03-31","daypart":null,"image_url":null,"image_hash":null,"click_url":null,"caption":null,"paused":false,"deal":"cafe-spring","hours":"Mon-Fri 07:00-14:00","price_per":"month","width":300,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":null,"html":null,"zip_hash":null,"tracker_url":null,"views_goal":null}',1,NULL,NULL);
INSERT INTO edits VALUES(4,'2027-03-01 12:00:00','creatives','insert','1','lobby',NULL,NULL,'{"id":1,"bid_id":1,"name":null,"image_url":null,"image_hash":null,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":"d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321","caption":null,"click_url":null,"first_day":null,"last_day":null,"paused":false,"html":null,"zip_hash":null,"tracker_url":null}',1,NULL,NULL);
INSERT INTO edits VALUES(5,'2027-03-01 12:00:00','screens','insert','1','lobby',NULL,NULL,'{"id":1,"name":"door","zone":"lobby"}',1,NULL,NULL);
INSERT INTO edits VALUES(6,'2027-03-01 12:00:00','adjustments','insert','1',NULL,NULL,NULL,'{"id":1,"month":"2027-03-01","amount":-25,"advertiser":"Café Noir","deal":null,"note":"Late"}',NULL,NULL,NULL);
INSERT INTO edits VALUES(7,'2027-03-01 12:00:00','deals','update','cafe-spring',NULL,NULL,'{"name":"cafe-spring","advertiser":"Café Noir","state":"offered","reason":null,"decide_on":null,"together":false,"takeover":false}','{"name":"cafe-spring","advertiser":"Café Noir","state":"booked","reason":null,"decide_on":null,"together":false,"takeover":false}',NULL,NULL,NULL);
INSERT INTO edits VALUES(8,'2027-03-01 12:00:00','zones','insert','sidebar','sidebar',NULL,NULL,'{"name":"sidebar","height":600,"slots":4,"width":300,"interval_seconds":20,"horizon_cron":"0 0 * * *","timezone":"Europe/London","lead_seconds":3600,"algorithm":"lsmf","solve_seconds":10.0,"setup_seconds":0,"replan":false,"paused":false,"hours":null,"direction":"column","monthly_rate":null,"monthly_floor":null,"page":null,"title":null,"tags":null}',2,NULL,NULL);
INSERT INTO edits VALUES(9,'2027-03-01 12:00:00','bids','insert','2','sidebar',NULL,NULL,'{"id":2,"zone":"sidebar","name":"harbor","height":250,"frequency":4,"price":70.1,"kind":"guaranteed","advertiser":null,"category":null,"first_day":null,"last_day":null,"daypart":null,"image_url":null,"image_hash":"e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c","click_url":"https://example.com/","caption":null,"paused":false,"deal":null,"hours":null,"price_per":"horizon","width":null,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":null,"html":null,"zip_hash":null,"tracker_url":null,"views_goal":null}',2,NULL,NULL);
INSERT INTO edits VALUES(10,'2027-03-01 12:00:00','bids','insert','3','sidebar',NULL,NULL,'{"id":3,"zone":"sidebar","name":"fern","height":250,"frequency":2,"price":40,"kind":"standard","advertiser":"Fern & Söhne","category":"bikes","first_day":null,"last_day":null,"daypart":null,"image_url":null,"image_hash":null,"click_url":null,"caption":"It''s <steel> 🚲","paused":false,"deal":null,"hours":null,"price_per":"horizon","width":null,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":null,"html":null,"zip_hash":null,"tracker_url":null,"views_goal":null}',2,NULL,NULL);
INSERT INTO edits VALUES(11,'2027-03-01 12:00:00','bids','insert','4','sidebar',NULL,NULL,'{"id":4,"zone":"sidebar","name":"volt","height":300,"frequency":3,"price":30,"kind":"standard","advertiser":null,"category":"bikes","first_day":"2027-03-01","last_day":"2027-03-31","daypart":null,"image_url":null,"image_hash":null,"click_url":null,"caption":null,"paused":false,"deal":null,"hours":null,"price_per":"horizon","width":null,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":null,"html":null,"zip_hash":null,"tracker_url":null,"views_goal":null}',2,NULL,NULL);
INSERT INTO edits VALUES(12,'2027-03-01 12:00:00','bids','insert','5','sidebar',NULL,NULL,'{"id":5,"zone":"sidebar","name":"gone","height":100,"frequency":1,"price":1,"kind":"standard","advertiser":null,"category":null,"first_day":null,"last_day":null,"daypart":null,"image_url":null,"image_hash":null,"click_url":null,"caption":null,"paused":false,"deal":null,"hours":null,"price_per":"horizon","width":null,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":null,"html":null,"zip_hash":null,"tracker_url":null,"views_goal":null}',2,NULL,NULL);
INSERT INTO edits VALUES(13,'2027-03-01 12:00:00','bids','insert','6','sidebar',NULL,NULL,'{"id":6,"zone":"sidebar","name":"house","height":100,"frequency":null,"price":null,"kind":"house","advertiser":null,"category":null,"first_day":null,"last_day":null,"daypart":"* * * * 1-5","image_url":null,"image_hash":null,"click_url":null,"caption":"Your ad here","paused":false,"deal":null,"hours":null,"price_per":"horizon","width":null,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":null,"html":null,"zip_hash":null,"tracker_url":null,"views_goal":null}',2,NULL,NULL);
INSERT INTO edits VALUES(14,'2027-03-01 12:00:01','bids','insert','7','sidebar',NULL,NULL,'{"id":7,"zone":"sidebar","name":"late","height":200,"frequency":1,"price":5,"kind":"standard","advertiser":null,"category":null,"first_day":null,"last_day":null,"daypart":null,"image_url":null,"image_hash":null,"click_url":null,"caption":null,"paused":false,"deal":null,"hours":null,"price_per":"horizon","width":null,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":null,"html":null,"zip_hash":null,"tracker_url":null,"views_goal":null}',2,NULL,NULL);
INSERT INTO edits VALUES(15,'2027-03-01 12:00:01','bids','delete','5','sidebar',NULL,'{"id":5,"zone":"sidebar","name":"gone","height":100,"frequency":1,"price":1,"kind":"standard","advertiser":null,"category":null,"first_day":null,"last_day":null,"daypart":null,"image_url":null,"image_hash":null,"click_url":null,"caption":null,"paused":false,"deal":null,"hours":null,"price_per":"horizon","width":null,"narrow_image_url":null,"narrow_image_hash":null,"video_url":null,"video_hash":null,"html":null,"zip_hash":null,"tracker_url":null,"views_goal":null}',NULL,2,NULL,NULL);
CREATE TABLE adjustments (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	advertiser VARCHAR(200), 
	month DATE NOT NULL, 
	amount NUMERIC(12, 2) NOT NULL, 
	note TEXT NOT NULL, 
	deal VARCHAR(200), 
	made_at DATETIME DEFAULT (datetime('now')) NOT NULL, author VARCHAR(100), 
	CONSTRAINT month_is_1970_to_9999 CHECK (month BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT month_is_yyyy_mm_dd CHECK (month IS date(month, '+0 days')), 
	CONSTRAINT month_is_given_by_its_first_day CHECK (substr(month, 9) = '01'), 
	CONSTRAINT amount_is_a_number_within_10_billion CHECK (amount > -10000000000 AND amount < 10000000000)
);
INSERT INTO adjustments VALUES(1,'Café Noir','2027-03-01',-25,'Late',NULL,'2027-03-01 12:00:00',NULL);
CREATE TABLE video_chunks (
	hash VARCHAR(64) NOT NULL, 
	number INTEGER NOT NULL, 
	content BLOB NOT NULL, 
	PRIMARY KEY (hash, number), 
	CONSTRAINT chunks_video_exists FOREIGN KEY(hash) REFERENCES videos (hash) ON DELETE CASCADE
);
INSERT INTO video_chunks VALUES('d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321',0,X'66696c6d');
CREATE TABLE IF NOT EXISTS "zones" (
	name VARCHAR(64) NOT NULL, 
	height INTEGER NOT NULL, 
	slots INTEGER NOT NULL, 
	width INTEGER DEFAULT '300' NOT NULL, 
	interval_seconds INTEGER DEFAULT '20' NOT NULL, 
	horizon_cron VARCHAR(200) DEFAULT '0 0 * * *' NOT NULL, 
	timezone VARCHAR(64) DEFAULT 'UTC' NOT NULL, 
	lead_seconds INTEGER DEFAULT '3600' NOT NULL, 
	algorithm VARCHAR(32) DEFAULT 'auto' NOT NULL, 
	solve_seconds DOUBLE DEFAULT '10' NOT NULL, 
	setup_seconds INTEGER DEFAULT '600' NOT NULL, 
	replan BOOLEAN DEFAULT 0 NOT NULL, 
	paused BOOLEAN DEFAULT 0 NOT NULL, hours TEXT, direction VARCHAR(8) DEFAULT 'column' NOT NULL, monthly_rate NUMERIC(12, 2), monthly_floor NUMERIC(12, 2), page VARCHAR(200), title VARCHAR(200), tags TEXT, 
	PRIMARY KEY (name), 
	CONSTRAINT name_is_letters_digits_dots_dashes_or_underscores CHECK (name GLOB '[A-Za-z0-9]*' AND name NOT GLOB '*[^A-Za-z0-9._-]*'), 
	CONSTRAINT name_has_at_most_64_characters CHECK (length(name) <= 64), 
	CONSTRAINT height_is_1_to_100000 CHECK (height BETWEEN 1 AND 100000), 
	CONSTRAINT height_is_a_whole_number CHECK (typeof(height) IN ('integer', 'null')), 
	CONSTRAINT slots_is_1_to_86400 CHECK (slots BETWEEN 1 AND 86400), 
	CONSTRAINT slots_is_a_whole_number CHECK (typeof(slots) IN ('integer', 'null')), 
	CONSTRAINT width_is_1_to_100000 CHECK (width BETWEEN 1 AND 100000), 
	CONSTRAINT width_is_a_whole_number CHECK (typeof(width) IN ('integer', 'null')), 
	CONSTRAINT interval_seconds_is_1_to_31622400 CHECK (interval_seconds BETWEEN 1 AND 31622400), 
	CONSTRAINT interval_seconds_is_a_whole_number CHECK (typeof(interval_seconds) IN ('integer', 'null')), 
	CONSTRAINT lead_seconds_is_0_to_31622400 CHECK (lead_seconds BETWEEN 0 AND 31622400), 
	CONSTRAINT lead_seconds_is_a_whole_number CHECK (typeof(lead_seconds) IN ('integer', 'null')), 
	CONSTRAINT setup_seconds_is_0_to_31622400 CHECK (setup_seconds BETWEEN 0 AND 31622400), 
	CONSTRAINT setup_seconds_is_a_whole_number CHECK (typeof(setup_seconds) IN ('integer', 'null')), 
	CONSTRAINT solve_seconds_is_0_to_86400 CHECK (solve_seconds BETWEEN 0 AND 86400), 
	CONSTRAINT algorithm_is_a_known_one CHECK (algorithm IN ('auto', 'subset-lslf', 'lsmf', 'ga', 'ga-lslf', 'ga-lsmf', 'ip')), 
	CONSTRAINT replan_is_true_or_false CHECK (replan IN (0, 1)), 
	CONSTRAINT paused_is_true_or_false CHECK (paused IN (0, 1)), 
	CONSTRAINT direction_is_column_or_row CHECK (direction IN ('column', 'row')), 
	CONSTRAINT monthly_rate_is_a_number_from_0_to_10_billion CHECK (monthly_rate >= 0 AND monthly_rate < 10000000000), 
	CONSTRAINT monthly_floor_is_a_number_from_0_to_10_billion CHECK (monthly_floor >= 0 AND monthly_floor < 10000000000)
);
INSERT INTO zones VALUES('lobby',90,4,600,60,'0 0 * * *','UTC',3600,'lsmf',10.0,0,0,0,'06:00-22:00','row',900,NULL,NULL,NULL,NULL);
INSERT INTO zones VALUES('sidebar',600,4,300,20,'0 0 * * *','Europe/London',3600,'lsmf',10.0,0,0,0,NULL,'column',NULL,NULL,NULL,NULL,NULL);
CREATE TABLE design_deliveries (
	zone VARCHAR(64) NOT NULL, 
	day DATE NOT NULL, 
	bid_id INTEGER NOT NULL, 
	creative_id INTEGER NOT NULL, 
	scheduled BIGINT NOT NULL, 
	views BIGINT NOT NULL, 
	clicks BIGINT NOT NULL, 
	PRIMARY KEY (zone, day, bid_id, creative_id)
);
INSERT INTO design_deliveries VALUES('lobby','2027-03-01',1,1,1,0,0);
INSERT INTO design_deliveries VALUES('sidebar','2027-03-01',2,0,1,1,1);
INSERT INTO design_deliveries VALUES('sidebar','2027-03-01',3,0,1,0,0);
INSERT INTO design_deliveries VALUES('sidebar','2027-03-01',5,0,1,0,0);
CREATE TABLE latest_intervals (
	zone VARCHAR(64) NOT NULL, 
	starts_at DATETIME, 
	counted_until DATETIME, 
	bid_ids TEXT NOT NULL, 
	PRIMARY KEY (zone)
);
INSERT INTO latest_intervals VALUES('lobby','2027-03-01 12:00:00','2027-03-01 12:01:00','[1]');
INSERT INTO latest_intervals VALUES('sidebar','2027-03-01 12:00:00','2027-03-01 12:00:20','[2, 3, 5]');
CREATE TABLE receipt_blocks (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone VARCHAR(64) NOT NULL, 
	expires_at DATETIME NOT NULL, 
	kept_until DATETIME NOT NULL, 
	digests BLOB NOT NULL
);
INSERT INTO receipt_blocks VALUES(1,'sidebar','2027-03-01 12:31:00','2027-03-01 13:31:00',X'ed41a07659c0036105a59f53816e0fab');
CREATE TABLE database_marks (
	mark VARCHAR(12) NOT NULL, 
	PRIMARY KEY (mark)
);
INSERT INTO database_marks VALUES('cf26a9d3cca2');
CREATE TABLE screens (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name VARCHAR(200) NOT NULL, 
	zone VARCHAR(64) NOT NULL, 
	secret VARCHAR(64), 
	first_seen_at DATETIME, 
	last_seen_at DATETIME, 
	CONSTRAINT screens_zone_exists FOREIGN KEY(zone) REFERENCES zones (name) ON DELETE CASCADE ON UPDATE CASCADE, 
	CONSTRAINT each_screen_has_its_own_name UNIQUE (name), 
	CONSTRAINT each_screen_has_its_own_secret UNIQUE (secret), 
	CONSTRAINT name_is_not_empty CHECK (length(trim(name)) > 0), 
	CONSTRAINT secret_has_at_least_16_characters CHECK (length(secret) >= 16)
);
INSERT INTO screens VALUES(1,'door','lobby','for-this-dump-only','2027-03-01 12:00:00','2027-03-01 12:00:00');
CREATE TABLE screen_history (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	screen_id INTEGER NOT NULL, 
	screen VARCHAR(200) NOT NULL, 
	zone VARCHAR(64) NOT NULL, 
	starts_at DATETIME NOT NULL, 
	ends_at DATETIME
, zone_id INTEGER);
INSERT INTO screen_history VALUES(1,1,'door','lobby','2027-03-01 12:00:00',NULL,1);
CREATE TABLE plays (
	history_id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	hour INTEGER NOT NULL, 
	bid_id INTEGER NOT NULL, 
	creative_id INTEGER NOT NULL, 
	screen VARCHAR(200) NOT NULL, 
	zone VARCHAR(64) NOT NULL, 
	name VARCHAR(200) NOT NULL, 
	advertiser VARCHAR(200), 
	plays BIGINT NOT NULL, 
	PRIMARY KEY (history_id, day, hour, bid_id, creative_id)
);
INSERT INTO plays VALUES(1,'2027-03-01',12,1,1,'door','lobby','cafe','Café Noir',1);
CREATE TABLE screen_uptimes (
	screen_id INTEGER NOT NULL, 
	starts_at DATETIME NOT NULL, 
	ends_at DATETIME NOT NULL, 
	PRIMARY KEY (screen_id, starts_at)
);
INSERT INTO screen_uptimes VALUES(1,'2027-03-01 12:00:00','2027-03-01 12:01:00');
CREATE TABLE notices (
	digest VARCHAR(64) NOT NULL, 
	message TEXT NOT NULL, 
	began_at DATETIME NOT NULL, 
	told_at DATETIME, 
	ended_at DATETIME, 
	held_until DATETIME, 
	PRIMARY KEY (digest)
);
CREATE TABLE packings (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone VARCHAR(64) NOT NULL, 
	first_day DATE NOT NULL, 
	last_day DATE NOT NULL, 
	stacks TEXT NOT NULL
);
INSERT INTO packings VALUES(1,'lobby','2027-03-01','2027-04-01','[4,600,[[2,[1]]]]');
CREATE TABLE bookings (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	made_at DATETIME NOT NULL, 
	unattended BOOLEAN NOT NULL, 
	booked INTEGER NOT NULL, 
	declined INTEGER NOT NULL, 
	value NUMERIC(20, 2) NOT NULL, 
	bound NUMERIC(20, 2) NOT NULL, 
	seconds DOUBLE NOT NULL, 
	failure TEXT
);
INSERT INTO bookings VALUES(1,'2027-03-01 12:00:00',0,1,0,387.57999999999998407,387.57999999999998407,0.017219792999640048947,NULL);
CREATE TABLE proposals (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	made_at DATETIME NOT NULL, 
	content TEXT NOT NULL
);
CREATE TABLE sponsor_links (
	secret VARCHAR(64) NOT NULL, 
	advertiser VARCHAR(200) NOT NULL, 
	shows_money BOOLEAN DEFAULT 0 NOT NULL, 
	made_at DATETIME DEFAULT (datetime('now')) NOT NULL, 
	PRIMARY KEY (secret), 
	CONSTRAINT secret_has_at_least_16_characters CHECK (length(secret) >= 16), 
	CONSTRAINT advertiser_is_not_empty CHECK (length(trim(advertiser)) > 0), 
	CONSTRAINT shows_money_is_true_or_false CHECK (shows_money IN (0, 1))
);
INSERT INTO sponsor_links VALUES('for-this-dump-only','Café Noir',0,'2026-12-25 02:45:07');
CREATE TABLE zone_identities (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name VARCHAR(64) NOT NULL, 
	deleted BOOLEAN DEFAULT 0 NOT NULL, 
	posted_through DATE, 
	posted_until DATETIME, 
	night_until DATETIME, 
	night_hours INTEGER DEFAULT '0' NOT NULL, 
	finished BOOLEAN DEFAULT 0 NOT NULL
);
INSERT INTO zone_identities VALUES(1,'lobby',0,NULL,NULL,NULL,0,0);
INSERT INTO zone_identities VALUES(2,'sidebar',0,NULL,NULL,NULL,0,0);
CREATE TABLE zone_names (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone_id INTEGER NOT NULL, 
	name VARCHAR(64) NOT NULL
);
INSERT INTO zone_names VALUES(1,1,'lobby');
INSERT INTO zone_names VALUES(2,2,'sidebar');
CREATE TABLE ledger (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	day DATE NOT NULL, 
	month DATE NOT NULL, 
	zone VARCHAR(64) NOT NULL, 
	bid_id INTEGER NOT NULL, 
	deal VARCHAR(200), 
	advertiser VARCHAR(200), 
	name VARCHAR(200) NOT NULL, 
	promised BIGINT, 
	delivered BIGINT NOT NULL, 
	sold NUMERIC(20, 2) NOT NULL, 
	credit NUMERIC(20, 2) NOT NULL, 
	note TEXT, 
	zone_id INTEGER NOT NULL, 
	kind VARCHAR(8) DEFAULT 'day' NOT NULL, 
	owed DOUBLE DEFAULT '0' NOT NULL, 
	promise TEXT, 
	CONSTRAINT a_day_is_posted_once UNIQUE (zone_id, day, bid_id, kind, month), 
	CONSTRAINT month_is_1970_to_9999 CHECK (month BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT month_is_yyyy_mm_dd CHECK (month IS date(month, '+0 days')), 
	CONSTRAINT month_is_given_by_its_first_day CHECK (substr(month, 9) = '01')
);
CREATE TABLE balances (
	bid_id INTEGER NOT NULL, 
	as_of DATETIME NOT NULL, 
	balance TEXT NOT NULL, 
	PRIMARY KEY (bid_id, as_of)
);
CREATE TABLE late_facts (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone_id INTEGER NOT NULL, 
	first_day DATE NOT NULL, 
	last_day DATE NOT NULL
);
CREATE TABLE price_corrections (
	bid_id INTEGER NOT NULL, 
	adjustment_id INTEGER NOT NULL, 
	price NUMERIC(12, 2) NOT NULL, 
	amount NUMERIC(20, 2) NOT NULL, 
	PRIMARY KEY (bid_id, adjustment_id)
);
CREATE TABLE sponsor_renames (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	old_name VARCHAR(200) NOT NULL, 
	new_name VARCHAR(200) NOT NULL, 
	day DATE NOT NULL, 
	closed_through DATE
);
CREATE TABLE closed_months (
	month DATE NOT NULL, 
	closed_at DATETIME DEFAULT (datetime('now')) NOT NULL, 
	author VARCHAR(100), 
	PRIMARY KEY (month), 
	CONSTRAINT month_is_1970_to_9999 CHECK (month BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT month_is_yyyy_mm_dd CHECK (month IS date(month, '+0 days')), 
	CONSTRAINT month_is_given_by_its_first_day CHECK (substr(month, 9) = '01')
);
CREATE TABLE bookkeeping (
	id INTEGER NOT NULL, 
	closed_through DATE, 
	currency VARCHAR(8), 
	PRIMARY KEY (id)
);
INSERT INTO bookkeeping VALUES(1,NULL,NULL);
CREATE TABLE zips (
	hash VARCHAR(64) NOT NULL, 
	page TEXT NOT NULL, 
	width INTEGER, 
	height INTEGER, 
	content BLOB NOT NULL, 
	unused_since DATETIME, 
	PRIMARY KEY (hash)
);
CREATE TABLE screen_failures (
	screen_id INTEGER NOT NULL, 
	bid_id INTEGER NOT NULL, 
	creative_id INTEGER NOT NULL, 
	failed_at DATETIME NOT NULL, 
	PRIMARY KEY (screen_id, bid_id, creative_id)
);
CREATE TABLE IF NOT EXISTS "bids" (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone VARCHAR(64) NOT NULL, 
	name VARCHAR(200) NOT NULL, 
	height INTEGER, 
	frequency INTEGER, 
	price NUMERIC(12, 2), 
	kind VARCHAR(16) DEFAULT 'standard' NOT NULL, 
	advertiser VARCHAR(200), 
	category VARCHAR(200), 
	first_day DATE, 
	last_day DATE, 
	daypart VARCHAR(200), 
	image_url VARCHAR(2000), 
	image_hash VARCHAR(64), 
	click_url VARCHAR(2000), 
	caption VARCHAR(1000), 
	paused BOOLEAN DEFAULT 0 NOT NULL, deal VARCHAR(200), hours TEXT, price_per VARCHAR(16) DEFAULT 'horizon' NOT NULL, width INTEGER, narrow_image_url VARCHAR(2000), narrow_image_hash VARCHAR(64), video_url VARCHAR(2000), video_hash VARCHAR(64), html TEXT, zip_hash VARCHAR(64), tracker_url VARCHAR(2000), views_goal INTEGER, 
	CONSTRAINT zone_exists FOREIGN KEY(zone) REFERENCES zones (name) ON DELETE CASCADE ON UPDATE CASCADE, 
	CONSTRAINT image_exists FOREIGN KEY(image_hash) REFERENCES images (hash), 
	CONSTRAINT name_is_unique_in_its_zone UNIQUE (zone, name), 
	CONSTRAINT name_is_not_empty CHECK (length(trim(name)) > 0), 
	CONSTRAINT height_is_1_to_2147483647 CHECK (height BETWEEN 1 AND 2147483647), 
	CONSTRAINT height_is_a_whole_number CHECK (typeof(height) IN ('integer', 'null')), 
	CONSTRAINT frequency_is_1_to_2147483647 CHECK (frequency BETWEEN 1 AND 2147483647), 
	CONSTRAINT frequency_is_a_whole_number CHECK (typeof(frequency) IN ('integer', 'null')), 
	CONSTRAINT price_is_a_number_from_0_to_10_billion CHECK (price >= 0 AND price < 10000000000), 
	CONSTRAINT kind_is_standard_guaranteed_or_house CHECK (kind IN ('standard', 'guaranteed', 'house')), 
	CONSTRAINT frequency_is_given_unless_kind_is_house CHECK ((kind = 'house') = (frequency IS NULL)), 
	CONSTRAINT first_day_is_1970_to_9999 CHECK (first_day BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT first_day_is_yyyy_mm_dd CHECK (first_day IS date(first_day, '+0 days')), 
	CONSTRAINT last_day_is_1970_to_9999 CHECK (last_day BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT last_day_is_yyyy_mm_dd CHECK (last_day IS date(last_day, '+0 days')), 
	CONSTRAINT first_day_is_not_after_last_day CHECK (first_day <= last_day), 
	CONSTRAINT image_url_starts_with_http_or_https CHECK (lower(substr(image_url, 1, 7)) = 'http://' OR lower(substr(image_url, 1, 8)) = 'https://'), 
	CONSTRAINT paused_is_true_or_false CHECK (paused IN (0, 1)), 
	CONSTRAINT deal_exists FOREIGN KEY(deal) REFERENCES deals (name) ON DELETE CASCADE ON UPDATE CASCADE, 
	CONSTRAINT narrow_image_exists FOREIGN KEY(narrow_image_hash) REFERENCES images (hash), 
	CONSTRAINT video_exists FOREIGN KEY(video_hash) REFERENCES videos (hash), 
	CONSTRAINT click_url_starts_with_http_https_mailto_or_tel CHECK (lower(substr(click_url, 1, 7)) = 'http://' OR lower(substr(click_url, 1, 8)) = 'https://' OR lower(substr(click_url, 1, 7)) = 'mailto:' OR lower(substr(click_url, 1, 4)) = 'tel:'), 
	CONSTRAINT narrow_image_url_starts_with_http_or_https CHECK (lower(substr(narrow_image_url, 1, 7)) = 'http://' OR lower(substr(narrow_image_url, 1, 8)) = 'https://'), 
	CONSTRAINT video_url_starts_with_http_or_https CHECK (lower(substr(video_url, 1, 7)) = 'http://' OR lower(substr(video_url, 1, 8)) = 'https://'), 
	CONSTRAINT width_is_1_to_2147483647 CHECK (width BETWEEN 1 AND 2147483647), 
	CONSTRAINT width_is_a_whole_number CHECK (typeof(width) IN ('integer', 'null')), 
	CONSTRAINT height_or_width_is_given CHECK (height IS NOT NULL OR width IS NOT NULL), 
	CONSTRAINT price_per_flight_needs_first_day_and_last_day CHECK (price_per <> 'flight' OR first_day IS NOT NULL AND last_day IS NOT NULL), 
	CONSTRAINT zip_exists FOREIGN KEY(zip_hash) REFERENCES zips (hash), 
	CONSTRAINT views_goal_is_1_to_2147483647 CHECK (views_goal BETWEEN 1 AND 2147483647), 
	CONSTRAINT views_goal_is_a_whole_number CHECK (typeof(views_goal) IN ('integer', 'null')), 
	CONSTRAINT price_per_is_horizon_day_week_month_flight_or_thousand CHECK (price_per IN ('horizon', 'day', 'week', 'month', 'flight', 'thousand')), 
	CONSTRAINT price_per_thousand_needs_views_goal CHECK (price_per <> 'thousand' OR views_goal IS NOT NULL), 
	CONSTRAINT views_goal_needs_first_day_and_last_day CHECK (views_goal IS NULL OR first_day IS NOT NULL AND last_day IS NOT NULL), 
	CONSTRAINT views_goal_needs_a_guarantee CHECK (views_goal IS NULL OR kind = 'guaranteed' OR kind = 'standard' AND deal IS NOT NULL), 
	CONSTRAINT tracker_url_starts_with_http_or_https CHECK (lower(substr(tracker_url, 1, 7)) = 'http://' OR lower(substr(tracker_url, 1, 8)) = 'https://')
);
INSERT INTO bids VALUES(1,'lobby','cafe',NULL,2,400,'standard',NULL,NULL,'2027-03-01','2027-03-31',NULL,NULL,NULL,NULL,NULL,0,'cafe-spring','Mon-Fri 07:00-14:00','month',300,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO bids VALUES(2,'sidebar','harbor',250,4,70.099999999999994316,'guaranteed',NULL,NULL,NULL,NULL,NULL,NULL,'e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c','https://example.com/',NULL,0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO bids VALUES(3,'sidebar','fern',250,2,40,'standard','Fern & Söhne','bikes',NULL,NULL,NULL,NULL,NULL,NULL,'It''s <steel> 🚲',0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO bids VALUES(4,'sidebar','volt',300,3,30,'standard',NULL,'bikes','2027-03-01','2027-03-31',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO bids VALUES(6,'sidebar','house',100,NULL,NULL,'house',NULL,NULL,NULL,NULL,'* * * * 1-5',NULL,NULL,NULL,'Your ad here',0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO bids VALUES(7,'sidebar','late',200,1,5,'standard',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE IF NOT EXISTS "deals" (
	name VARCHAR(200) NOT NULL, 
	advertiser VARCHAR(200), 
	state VARCHAR(16) DEFAULT 'offered' NOT NULL, 
	reason TEXT, 
	decide_on DATE, together BOOLEAN DEFAULT 0 NOT NULL, takeover BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (name), 
	CONSTRAINT name_is_not_empty CHECK (length(trim(name)) > 0), 
	CONSTRAINT name_has_at_most_200_characters CHECK (length(name) <= 200), 
	CONSTRAINT state_is_draft_offered_booked_declined_or_cancelled CHECK (state IN ('draft', 'offered', 'booked', 'declined', 'cancelled')), 
	CONSTRAINT decide_on_is_1970_to_9999 CHECK (decide_on BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT decide_on_is_yyyy_mm_dd CHECK (decide_on IS date(decide_on, '+0 days')), 
	CONSTRAINT together_is_true_or_false CHECK (together IN (0, 1)), 
	CONSTRAINT takeover_is_true_or_false CHECK (takeover IN (0, 1))
);
INSERT INTO deals VALUES('cafe-spring','Café Noir','booked',NULL,NULL,0,0);
CREATE TABLE IF NOT EXISTS "creatives" (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	bid_id INTEGER NOT NULL, 
	name VARCHAR(200), 
	image_url VARCHAR(2000), 
	image_hash VARCHAR(64), 
	narrow_image_url VARCHAR(2000), 
	narrow_image_hash VARCHAR(64), 
	video_url VARCHAR(2000), 
	video_hash VARCHAR(64), 
	caption VARCHAR(1000), 
	click_url VARCHAR(2000), 
	first_day DATE, 
	last_day DATE, 
	paused BOOLEAN DEFAULT 0 NOT NULL, html TEXT, zip_hash VARCHAR(64), tracker_url VARCHAR(2000), 
	CONSTRAINT bid_exists FOREIGN KEY(bid_id) REFERENCES bids (id) ON DELETE CASCADE, 
	CONSTRAINT creatives_image_exists FOREIGN KEY(image_hash) REFERENCES images (hash), 
	CONSTRAINT creatives_narrow_image_exists FOREIGN KEY(narrow_image_hash) REFERENCES images (hash), 
	CONSTRAINT creatives_video_exists FOREIGN KEY(video_hash) REFERENCES videos (hash), 
	CONSTRAINT image_url_starts_with_http_or_https CHECK (lower(substr(image_url, 1, 7)) = 'http://' OR lower(substr(image_url, 1, 8)) = 'https://'), 
	CONSTRAINT narrow_image_url_starts_with_http_or_https CHECK (lower(substr(narrow_image_url, 1, 7)) = 'http://' OR lower(substr(narrow_image_url, 1, 8)) = 'https://'), 
	CONSTRAINT video_url_starts_with_http_or_https CHECK (lower(substr(video_url, 1, 7)) = 'http://' OR lower(substr(video_url, 1, 8)) = 'https://'), 
	CONSTRAINT click_url_starts_with_http_https_mailto_or_tel CHECK (lower(substr(click_url, 1, 7)) = 'http://' OR lower(substr(click_url, 1, 8)) = 'https://' OR lower(substr(click_url, 1, 7)) = 'mailto:' OR lower(substr(click_url, 1, 4)) = 'tel:'), 
	CONSTRAINT first_day_is_1970_to_9999 CHECK (first_day BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT first_day_is_yyyy_mm_dd CHECK (first_day IS date(first_day, '+0 days')), 
	CONSTRAINT last_day_is_1970_to_9999 CHECK (last_day BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT last_day_is_yyyy_mm_dd CHECK (last_day IS date(last_day, '+0 days')), 
	CONSTRAINT first_day_is_not_after_last_day CHECK (first_day <= last_day), 
	CONSTRAINT paused_is_true_or_false CHECK (paused IN (0, 1)), 
	CONSTRAINT creatives_zip_exists FOREIGN KEY(zip_hash) REFERENCES zips (hash), 
	CONSTRAINT tracker_url_starts_with_http_or_https CHECK (lower(substr(tracker_url, 1, 7)) = 'http://' OR lower(substr(tracker_url, 1, 8)) = 'https://')
);
INSERT INTO creatives VALUES(1,1,NULL,NULL,NULL,NULL,NULL,NULL,'d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321',NULL,NULL,NULL,NULL,0,NULL,NULL,NULL);
CREATE TABLE paces (
	bid_id INTEGER NOT NULL, 
	frequency INTEGER NOT NULL, 
	slots INTEGER NOT NULL, 
	looked_at DATETIME NOT NULL, 
	look_again_at DATETIME, 
	counted_from DATE NOT NULL, 
	terms_key VARCHAR(64) NOT NULL, 
	held_back BOOLEAN NOT NULL, 
	PRIMARY KEY (bid_id)
);
CREATE TABLE traffic (
	zone VARCHAR(64) NOT NULL, 
	day DATE NOT NULL, 
	hour INTEGER NOT NULL, 
	views BIGINT NOT NULL, 
	PRIMARY KEY (zone, day, hour), 
	CONSTRAINT day_is_1970_to_9999 CHECK (day BETWEEN '1970-01-01' AND '9999-12-31'), 
	CONSTRAINT day_is_yyyy_mm_dd CHECK (day IS date(day, '+0 days')), 
	CONSTRAINT hour_is_0_to_23 CHECK (hour BETWEEN 0 AND 23), 
	CONSTRAINT hour_is_a_whole_number CHECK (typeof(hour) IN ('integer', 'null')), 
	CONSTRAINT views_is_0_to_1000000000000 CHECK (views BETWEEN 0 AND 1000000000000), 
	CONSTRAINT views_is_a_whole_number CHECK (typeof(views) IN ('integer', 'null')), 
	CONSTRAINT traffic_zone_exists FOREIGN KEY(zone) REFERENCES zones (name) ON DELETE CASCADE ON UPDATE CASCADE
)
 WITHOUT ROWID
;
INSERT INTO traffic VALUES('lobby','2027-03-01',12,0);
INSERT INTO traffic VALUES('sidebar','2027-03-01',12,1);
CREATE TABLE submissions (
	digest VARCHAR(64) NOT NULL, 
	made_at DATETIME NOT NULL, 
	reply BLOB, 
	PRIMARY KEY (digest)
);
CREATE TABLE dashboard_users (
	name VARCHAR(100) NOT NULL, 
	role VARCHAR(8) NOT NULL, 
	token_hash VARCHAR(64) NOT NULL, 
	made_at DATETIME DEFAULT (datetime('now')) NOT NULL, 
	PRIMARY KEY (name), 
	CONSTRAINT each_user_has_a_token_of_their_own UNIQUE (token_hash), 
	CONSTRAINT role_is_viewer_seller_or_owner CHECK (role IN ('viewer', 'seller', 'owner'))
);
CREATE TABLE dashboard_logins (
	cookie_hash VARCHAR(64) NOT NULL, 
	token_hash VARCHAR(64), 
	made_at DATETIME NOT NULL, 
	ended BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (cookie_hash)
);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('bids',7);
INSERT INTO sqlite_sequence VALUES('creatives',1);
INSERT INTO sqlite_sequence VALUES('changes',26);
INSERT INTO sqlite_sequence VALUES('zone_names',2);
INSERT INTO sqlite_sequence VALUES('zone_identities',2);
INSERT INTO sqlite_sequence VALUES('screens',1);
INSERT INTO sqlite_sequence VALUES('adjustments',1);
INSERT INTO sqlite_sequence VALUES('packings',1);
INSERT INTO sqlite_sequence VALUES('bookings',1);
INSERT INTO sqlite_sequence VALUES('plans',11);
INSERT INTO sqlite_sequence VALUES('screen_history',1);
INSERT INTO sqlite_sequence VALUES('late_facts',0);
INSERT INTO sqlite_sequence VALUES('receipt_blocks',1);
CREATE INDEX plans_by_end ON plans (zone, ends_at);
CREATE INDEX receipts_by_expiry ON receipts (expires_at);
CREATE INDEX edits_by_zone ON edits (zone, id);
CREATE INDEX edits_by_row ON edits (table_name, row_key, id);
CREATE INDEX edits_by_old_zone ON edits (old_zone) WHERE old_zone IS NOT NULL;
CREATE INDEX adjustments_by_month ON adjustments (month);
CREATE INDEX receipt_blocks_by_expiry ON receipt_blocks (zone, expires_at, id);
CREATE INDEX packings_by_end ON packings (zone, last_day);
CREATE TRIGGER bids_video_hash_parent_deleted AFTER DELETE ON videos BEGIN SELECT RAISE(ABORT, 'bids.video_hash still names this row of videos: change that first') FROM bids WHERE video_hash = OLD.hash; END;
CREATE TRIGGER bids_video_hash_parent_renamed AFTER UPDATE OF hash ON videos WHEN NEW.hash <> OLD.hash BEGIN SELECT RAISE(ABORT, 'bids.video_hash still names this row of videos: change that first') FROM bids WHERE video_hash = OLD.hash; END;
CREATE TRIGGER bids_narrow_image_hash_parent_deleted AFTER DELETE ON images BEGIN SELECT RAISE(ABORT, 'bids.narrow_image_hash still names this row of images: change that first') FROM bids WHERE narrow_image_hash = OLD.hash; END;
CREATE TRIGGER bids_narrow_image_hash_parent_renamed AFTER UPDATE OF hash ON images WHEN NEW.hash <> OLD.hash BEGIN SELECT RAISE(ABORT, 'bids.narrow_image_hash still names this row of images: change that first') FROM bids WHERE narrow_image_hash = OLD.hash; END;
CREATE TRIGGER bids_image_hash_parent_deleted AFTER DELETE ON images BEGIN SELECT RAISE(ABORT, 'bids.image_hash still names this row of images: change that first') FROM bids WHERE image_hash = OLD.hash; END;
CREATE TRIGGER bids_image_hash_parent_renamed AFTER UPDATE OF hash ON images WHEN NEW.hash <> OLD.hash BEGIN SELECT RAISE(ABORT, 'bids.image_hash still names this row of images: change that first') FROM bids WHERE image_hash = OLD.hash; END;
CREATE TRIGGER bids_zone_parent_deleted AFTER DELETE ON zones BEGIN DELETE FROM bids WHERE zone = OLD.name; END;
CREATE TRIGGER bids_zone_parent_renamed AFTER UPDATE OF name ON zones WHEN NEW.name <> OLD.name BEGIN UPDATE bids SET zone = NEW.name WHERE zone = OLD.name; END;
CREATE TRIGGER creatives_video_hash_parent_deleted AFTER DELETE ON videos BEGIN SELECT RAISE(ABORT, 'creatives.video_hash still names this row of videos: change that first') FROM creatives WHERE video_hash = OLD.hash; END;
CREATE TRIGGER creatives_video_hash_parent_renamed AFTER UPDATE OF hash ON videos WHEN NEW.hash <> OLD.hash BEGIN SELECT RAISE(ABORT, 'creatives.video_hash still names this row of videos: change that first') FROM creatives WHERE video_hash = OLD.hash; END;
CREATE TRIGGER creatives_narrow_image_hash_parent_deleted AFTER DELETE ON images BEGIN SELECT RAISE(ABORT, 'creatives.narrow_image_hash still names this row of images: change that first') FROM creatives WHERE narrow_image_hash = OLD.hash; END;
CREATE TRIGGER creatives_narrow_image_hash_parent_renamed AFTER UPDATE OF hash ON images WHEN NEW.hash <> OLD.hash BEGIN SELECT RAISE(ABORT, 'creatives.narrow_image_hash still names this row of images: change that first') FROM creatives WHERE narrow_image_hash = OLD.hash; END;
CREATE TRIGGER creatives_image_hash_parent_deleted AFTER DELETE ON images BEGIN SELECT RAISE(ABORT, 'creatives.image_hash still names this row of images: change that first') FROM creatives WHERE image_hash = OLD.hash; END;
CREATE TRIGGER creatives_image_hash_parent_renamed AFTER UPDATE OF hash ON images WHEN NEW.hash <> OLD.hash BEGIN SELECT RAISE(ABORT, 'creatives.image_hash still names this row of images: change that first') FROM creatives WHERE image_hash = OLD.hash; END;
CREATE TRIGGER screens_zone_inserted BEFORE INSERT ON screens WHEN NEW.zone IS NOT NULL AND NOT EXISTS (SELECT 1 FROM zones WHERE name = NEW.zone) BEGIN SELECT RAISE(ABORT, 'screens.zone names no zone: insert it into zones first'); END;
CREATE TRIGGER screens_zone_updated BEFORE UPDATE OF zone ON screens WHEN NEW.zone IS NOT OLD.zone AND NEW.zone IS NOT NULL AND NOT EXISTS (SELECT 1 FROM zones WHERE name = NEW.zone) BEGIN SELECT RAISE(ABORT, 'screens.zone names no zone: insert it into zones first'); END;
CREATE TRIGGER screens_zone_parent_deleted AFTER DELETE ON zones BEGIN DELETE FROM screens WHERE zone = OLD.name; END;
CREATE TRIGGER screens_zone_parent_renamed AFTER UPDATE OF name ON zones WHEN NEW.name <> OLD.name BEGIN UPDATE screens SET zone = NEW.name WHERE zone = OLD.name; END;
CREATE TRIGGER video_chunks_hash_inserted BEFORE INSERT ON video_chunks WHEN NEW.hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM videos WHERE hash = NEW.hash) BEGIN SELECT RAISE(ABORT, 'video_chunks.hash names no video: insert it into videos first'); END;
CREATE TRIGGER video_chunks_hash_updated BEFORE UPDATE OF hash ON video_chunks WHEN NEW.hash IS NOT OLD.hash AND NEW.hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM videos WHERE hash = NEW.hash) BEGIN SELECT RAISE(ABORT, 'video_chunks.hash names no video: insert it into videos first'); END;
CREATE TRIGGER video_chunks_hash_parent_deleted AFTER DELETE ON videos BEGIN DELETE FROM video_chunks WHERE hash = OLD.hash; END;
CREATE TRIGGER video_chunks_hash_parent_renamed AFTER UPDATE OF hash ON videos WHEN NEW.hash <> OLD.hash BEGIN SELECT RAISE(ABORT, 'video_chunks.hash still names this row of videos: change that first') FROM video_chunks WHERE hash = OLD.hash; END;
CREATE VIEW on_air AS 
        SELECT p.zone, b.id AS bid_id, b.name, COALESCE(b.advertiser, deals.advertiser) AS advertiser,
               d.kind, d.height, d.frequency, ROUND(100.0 * d.frequency / p.slots, 2) AS share_percent,
               d.price, p.id AS plan_id, p.starts_at, p.ends_at, b.deal
        FROM plans p
        JOIN decisions d ON d.plan_id = p.id
        JOIN bids b ON b.id = d.bid_id AND b.zone = p.zone
        LEFT JOIN deals ON deals.name = b.deal
        JOIN zones z ON z.name = p.zone
        WHERE p.superseded_at IS NULL AND p.starts_at <= datetime('now') AND p.ends_at > datetime('now')
          AND d.won AND (b.deal IS NULL OR deals.state = 'booked') AND NOT z.paused AND NOT b.paused
          AND d.height = CASE p.direction WHEN 'row' THEN b.width ELSE b.height END
          AND (b.first_day IS NULL OR b.first_day <= date(datetime('now'), (COALESCE(p.utc_offset, 0) - 0) || ' seconds'))
          AND (b.last_day IS NULL OR b.last_day >= date(datetime('now'), (COALESCE(p.utc_offset, 0) - 0) || ' seconds')
               OR b.last_day >= date(p.ends_at, (COALESCE(p.utc_offset, 0) - 7200) || ' seconds')
               OR b.last_day >= date(p.ends_at, (COALESCE(p.utc_offset, 0) - 86400) || ' seconds') AND COALESCE(b.hours, z.hours) IS NOT NULL);
CREATE VIEW losing_bids AS 
        SELECT p.zone, d.bid_id, d.name, d.advertiser, d.kind, d.height, d.frequency, d.price, d.reason,
               p.id AS plan_id, p.starts_at, p.ends_at, b.deal
        FROM plans p
        JOIN decisions d ON d.plan_id = p.id
        JOIN bids b ON b.id = d.bid_id AND b.zone = p.zone
        LEFT JOIN deals ON deals.name = b.deal
        WHERE p.superseded_at IS NULL AND p.ends_at > datetime('now') AND NOT d.won AND (b.deal IS NULL OR deals.state = 'booked');
CREATE VIEW zone_fill AS 
        SELECT p.zone, ROUND(CAST(100 * p.fill AS DECIMAL(9, 4)), 2) AS fill_percent, p.value, p.bound,
               ROUND((CAST(10000 * ROUND(100 * (p.bound - p.value)) + NULLIF(ROUND(100 * p.bound), 0) - 1 AS INTEGER) / CAST(NULLIF(ROUND(100 * p.bound), 0) AS INTEGER)) / 100.0, 2) AS gap_percent, p.optimal,
               p.id AS plan_id, p.starts_at, p.ends_at
        FROM plans p
        WHERE p.superseded_at IS NULL AND p.ends_at > datetime('now');
CREATE INDEX zone_identities_by_name ON zone_identities (name);
CREATE INDEX zone_names_by_name ON zone_names (name, id);
CREATE INDEX zone_names_by_zone ON zone_names (zone_id);
CREATE INDEX ledger_by_month ON ledger (month);
CREATE INDEX ledger_by_bid ON ledger (bid_id, day);
CREATE INDEX bids_by_deal ON bids (deal) WHERE deal IS NOT NULL;
CREATE TRIGGER bids_video_hash_inserted BEFORE INSERT ON bids WHEN NEW.video_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM videos WHERE hash = NEW.video_hash) BEGIN SELECT RAISE(ABORT, 'bids.video_hash names no video: insert it into videos first'); END;
CREATE TRIGGER bids_video_hash_updated BEFORE UPDATE OF video_hash ON bids WHEN NEW.video_hash IS NOT OLD.video_hash AND NEW.video_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM videos WHERE hash = NEW.video_hash) BEGIN SELECT RAISE(ABORT, 'bids.video_hash names no video: insert it into videos first'); END;
CREATE TRIGGER bids_narrow_image_hash_inserted BEFORE INSERT ON bids WHEN NEW.narrow_image_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM images WHERE hash = NEW.narrow_image_hash) BEGIN SELECT RAISE(ABORT, 'bids.narrow_image_hash names no image: insert it into images first'); END;
CREATE TRIGGER bids_narrow_image_hash_updated BEFORE UPDATE OF narrow_image_hash ON bids WHEN NEW.narrow_image_hash IS NOT OLD.narrow_image_hash AND NEW.narrow_image_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM images WHERE hash = NEW.narrow_image_hash) BEGIN SELECT RAISE(ABORT, 'bids.narrow_image_hash names no image: insert it into images first'); END;
CREATE TRIGGER bids_deal_inserted BEFORE INSERT ON bids WHEN NEW.deal IS NOT NULL AND NOT EXISTS (SELECT 1 FROM deals WHERE name = NEW.deal) BEGIN SELECT RAISE(ABORT, 'bids.deal names no deal: insert it into deals first'); END;
CREATE TRIGGER bids_deal_updated BEFORE UPDATE OF deal ON bids WHEN NEW.deal IS NOT OLD.deal AND NEW.deal IS NOT NULL AND NOT EXISTS (SELECT 1 FROM deals WHERE name = NEW.deal) BEGIN SELECT RAISE(ABORT, 'bids.deal names no deal: insert it into deals first'); END;
CREATE TRIGGER bids_image_hash_inserted BEFORE INSERT ON bids WHEN NEW.image_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM images WHERE hash = NEW.image_hash) BEGIN SELECT RAISE(ABORT, 'bids.image_hash names no image: insert it into images first'); END;
CREATE TRIGGER bids_image_hash_updated BEFORE UPDATE OF image_hash ON bids WHEN NEW.image_hash IS NOT OLD.image_hash AND NEW.image_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM images WHERE hash = NEW.image_hash) BEGIN SELECT RAISE(ABORT, 'bids.image_hash names no image: insert it into images first'); END;
CREATE TRIGGER bids_zone_inserted BEFORE INSERT ON bids WHEN NEW.zone IS NOT NULL AND NOT EXISTS (SELECT 1 FROM zones WHERE name = NEW.zone) BEGIN SELECT RAISE(ABORT, 'bids.zone names no zone: insert it into zones first'); END;
CREATE TRIGGER bids_zone_updated BEFORE UPDATE OF zone ON bids WHEN NEW.zone IS NOT OLD.zone AND NEW.zone IS NOT NULL AND NOT EXISTS (SELECT 1 FROM zones WHERE name = NEW.zone) BEGIN SELECT RAISE(ABORT, 'bids.zone names no zone: insert it into zones first'); END;
CREATE TRIGGER creatives_bid_id_parent_deleted AFTER DELETE ON bids BEGIN DELETE FROM creatives WHERE bid_id = OLD.id; END;
CREATE TRIGGER creatives_bid_id_parent_renamed AFTER UPDATE OF id ON bids WHEN NEW.id <> OLD.id BEGIN SELECT RAISE(ABORT, 'creatives.bid_id still names this row of bids: change that first') FROM creatives WHERE bid_id = OLD.id; END;
CREATE TRIGGER bids_deal_parent_deleted AFTER DELETE ON deals BEGIN DELETE FROM bids WHERE deal = OLD.name; END;
CREATE TRIGGER bids_deal_parent_renamed AFTER UPDATE OF name ON deals WHEN NEW.name <> OLD.name BEGIN UPDATE bids SET deal = NEW.name WHERE deal = OLD.name; END;
CREATE INDEX creatives_by_bid ON creatives (bid_id);
CREATE TRIGGER creatives_video_hash_inserted BEFORE INSERT ON creatives WHEN NEW.video_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM videos WHERE hash = NEW.video_hash) BEGIN SELECT RAISE(ABORT, 'creatives.video_hash names no video: insert it into videos first'); END;
CREATE TRIGGER creatives_video_hash_updated BEFORE UPDATE OF video_hash ON creatives WHEN NEW.video_hash IS NOT OLD.video_hash AND NEW.video_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM videos WHERE hash = NEW.video_hash) BEGIN SELECT RAISE(ABORT, 'creatives.video_hash names no video: insert it into videos first'); END;
CREATE TRIGGER creatives_narrow_image_hash_inserted BEFORE INSERT ON creatives WHEN NEW.narrow_image_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM images WHERE hash = NEW.narrow_image_hash) BEGIN SELECT RAISE(ABORT, 'creatives.narrow_image_hash names no image: insert it into images first'); END;
CREATE TRIGGER creatives_narrow_image_hash_updated BEFORE UPDATE OF narrow_image_hash ON creatives WHEN NEW.narrow_image_hash IS NOT OLD.narrow_image_hash AND NEW.narrow_image_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM images WHERE hash = NEW.narrow_image_hash) BEGIN SELECT RAISE(ABORT, 'creatives.narrow_image_hash names no image: insert it into images first'); END;
CREATE TRIGGER creatives_image_hash_inserted BEFORE INSERT ON creatives WHEN NEW.image_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM images WHERE hash = NEW.image_hash) BEGIN SELECT RAISE(ABORT, 'creatives.image_hash names no image: insert it into images first'); END;
CREATE TRIGGER creatives_image_hash_updated BEFORE UPDATE OF image_hash ON creatives WHEN NEW.image_hash IS NOT OLD.image_hash AND NEW.image_hash IS NOT NULL AND NOT EXISTS (SELECT 1 FROM images WHERE hash = NEW.image_hash) BEGIN SELECT RAISE(ABORT, 'creatives.image_hash names no image: insert it into images first'); END;
CREATE TRIGGER creatives_bid_id_inserted BEFORE INSERT ON creatives WHEN NEW.bid_id IS NOT NULL AND NOT EXISTS (SELECT 1 FROM bids WHERE id = NEW.bid_id) BEGIN SELECT RAISE(ABORT, 'creatives.bid_id names no bid: insert it into bids first'); END;
CREATE TRIGGER creatives_bid_id_updated BEFORE UPDATE OF bid_id ON creatives WHEN NEW.bid_id IS NOT OLD.bid_id AND NEW.bid_id IS NOT NULL AND NOT EXISTS (SELECT 1 FROM bids WHERE id = NEW.bid_id) BEGIN SELECT RAISE(ABORT, 'creatives.bid_id names no bid: insert it into bids first'); END;
CREATE TRIGGER traffic_zone_inserted BEFORE INSERT ON traffic WHEN NEW.zone IS NOT NULL AND NOT EXISTS (SELECT 1 FROM zones WHERE name = NEW.zone) BEGIN SELECT RAISE(ABORT, 'traffic.zone names no zone: insert it into zones first'); END;
CREATE TRIGGER traffic_zone_updated BEFORE UPDATE OF zone ON traffic WHEN NEW.zone IS NOT OLD.zone AND NEW.zone IS NOT NULL AND NOT EXISTS (SELECT 1 FROM zones WHERE name = NEW.zone) BEGIN SELECT RAISE(ABORT, 'traffic.zone names no zone: insert it into zones first'); END;
CREATE TRIGGER traffic_zone_parent_deleted AFTER DELETE ON zones BEGIN DELETE FROM traffic WHERE zone = OLD.name; END;
CREATE TRIGGER traffic_zone_parent_renamed AFTER UPDATE OF name ON zones WHEN NEW.name <> OLD.name BEGIN UPDATE traffic SET zone = NEW.name WHERE zone = OLD.name; END;
CREATE INDEX submissions_by_time ON submissions (made_at);
CREATE INDEX deals_by_state ON deals (state, name);
CREATE INDEX bids_by_end ON bids (zone, last_day);
CREATE INDEX bids_with_goals ON bids (views_goal) WHERE views_goal IS NOT NULL;
CREATE INDEX edits_by_time ON edits (zone_id, made_at);
CREATE INDEX edits_by_old_zone_id ON edits (old_zone_id) WHERE old_zone_id IS NOT NULL;
CREATE INDEX screen_history_by_zone ON screen_history (zone_id);
CREATE INDEX deliveries_by_bid ON deliveries (bid_id, day);
CREATE TRIGGER zones_before_update_identity BEFORE UPDATE ON zones FOR EACH ROW BEGIN
INSERT INTO zone_names (zone_id, name) SELECT id, NEW.name FROM zone_identities WHERE name = OLD.name AND NOT deleted AND NEW.name <> OLD.name;
UPDATE zone_identities SET name = NEW.name WHERE name = OLD.name AND NOT deleted AND NEW.name <> OLD.name;
END;
CREATE TRIGGER zones_after_update AFTER UPDATE ON zones FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT datetime('now'), 'zones', 'update', NEW.name, NEW.name, NULLIF(OLD.name, NEW.name), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('name', CAST(OLD.name AS TEXT), 'height', OLD.height, 'slots', OLD.slots, 'width', OLD.width, 'interval_seconds', OLD.interval_seconds, 'horizon_cron', CAST(OLD.horizon_cron AS TEXT), 'timezone', CAST(OLD.timezone AS TEXT), 'lead_seconds', OLD.lead_seconds, 'algorithm', CAST(OLD.algorithm AS TEXT), 'solve_seconds', OLD.solve_seconds, 'setup_seconds', OLD.setup_seconds, 'replan', json(CASE WHEN OLD.replan THEN 'true' ELSE 'false' END), 'paused', json(CASE WHEN OLD.paused THEN 'true' ELSE 'false' END), 'hours', CAST(OLD.hours AS TEXT), 'direction', CAST(OLD.direction AS TEXT), 'monthly_rate', OLD.monthly_rate, 'monthly_floor', OLD.monthly_floor, 'page', CAST(OLD.page AS TEXT), 'title', CAST(OLD.title AS TEXT), 'tags', CAST(OLD.tags AS TEXT)), json_object('name', CAST(NEW.name AS TEXT), 'height', NEW.height, 'slots', NEW.slots, 'width', NEW.width, 'interval_seconds', NEW.interval_seconds, 'horizon_cron', CAST(NEW.horizon_cron AS TEXT), 'timezone', CAST(NEW.timezone AS TEXT), 'lead_seconds', NEW.lead_seconds, 'algorithm', CAST(NEW.algorithm AS TEXT), 'solve_seconds', NEW.solve_seconds, 'setup_seconds', NEW.setup_seconds, 'replan', json(CASE WHEN NEW.replan THEN 'true' ELSE 'false' END), 'paused', json(CASE WHEN NEW.paused THEN 'true' ELSE 'false' END), 'hours', CAST(NEW.hours AS TEXT), 'direction', CAST(NEW.direction AS TEXT), 'monthly_rate', NEW.monthly_rate, 'monthly_floor', NEW.monthly_floor, 'page', CAST(NEW.page AS TEXT), 'title', CAST(NEW.title AS TEXT), 'tags', CAST(NEW.tags AS TEXT)), NULL WHERE OLD.name IS NOT NEW.name OR OLD.height IS NOT NEW.height OR OLD.slots IS NOT NEW.slots OR OLD.width IS NOT NEW.width OR OLD.interval_seconds IS NOT NEW.interval_seconds OR OLD.horizon_cron IS NOT NEW.horizon_cron OR OLD.timezone IS NOT NEW.timezone OR OLD.lead_seconds IS NOT NEW.lead_seconds OR OLD.algorithm IS NOT NEW.algorithm OR OLD.solve_seconds IS NOT NEW.solve_seconds OR OLD.setup_seconds IS NOT NEW.setup_seconds OR OLD.paused IS NOT NEW.paused OR OLD.hours IS NOT NEW.hours OR OLD.direction IS NOT NEW.direction OR OLD.monthly_rate IS NOT NEW.monthly_rate OR OLD.monthly_floor IS NOT NEW.monthly_floor OR OLD.page IS NOT NEW.page OR OLD.title IS NOT NEW.title OR OLD.tags IS NOT NEW.tags;
INSERT INTO changes (zone) VALUES (COALESCE(NEW.name, ''));
UPDATE plans SET version = COALESCE((
  SELECT MAX(taken.version) + 1 FROM plans taken
  WHERE taken.zone = NEW.name AND taken.starts_at = plans.starts_at AND taken.version >= plans.version
), version), zone = NEW.name WHERE zone = OLD.name AND superseded_at IS NULL AND NEW.name <> OLD.name;
UPDATE packings SET zone = NEW.name WHERE zone = OLD.name AND NEW.name <> OLD.name;
END;
CREATE TRIGGER zones_after_insert AFTER INSERT ON zones FOR EACH ROW BEGIN
INSERT INTO zone_identities (name) SELECT NEW.name  WHERE NOT EXISTS (SELECT 1 FROM zone_identities live WHERE live.name = NEW.name AND NOT live.deleted);
INSERT INTO zone_names (zone_id, name) SELECT (SELECT MAX(live.id) FROM zone_identities live WHERE live.name = NEW.name AND NOT live.deleted), NEW.name ;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'zones', 'insert', NEW.name, NEW.name, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_object('name', CAST(NEW.name AS TEXT), 'height', NEW.height, 'slots', NEW.slots, 'width', NEW.width, 'interval_seconds', NEW.interval_seconds, 'horizon_cron', CAST(NEW.horizon_cron AS TEXT), 'timezone', CAST(NEW.timezone AS TEXT), 'lead_seconds', NEW.lead_seconds, 'algorithm', CAST(NEW.algorithm AS TEXT), 'solve_seconds', NEW.solve_seconds, 'setup_seconds', NEW.setup_seconds, 'replan', json(CASE WHEN NEW.replan THEN 'true' ELSE 'false' END), 'paused', json(CASE WHEN NEW.paused THEN 'true' ELSE 'false' END), 'hours', CAST(NEW.hours AS TEXT), 'direction', CAST(NEW.direction AS TEXT), 'monthly_rate', NEW.monthly_rate, 'monthly_floor', NEW.monthly_floor, 'page', CAST(NEW.page AS TEXT), 'title', CAST(NEW.title AS TEXT), 'tags', CAST(NEW.tags AS TEXT)), NULL);
INSERT INTO changes (zone) VALUES (COALESCE(NEW.name, ''));
END;
CREATE TRIGGER zones_after_delete AFTER DELETE ON zones FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'zones', 'delete', OLD.name, OLD.name, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.name ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('name', CAST(OLD.name AS TEXT), 'height', OLD.height, 'slots', OLD.slots, 'width', OLD.width, 'interval_seconds', OLD.interval_seconds, 'horizon_cron', CAST(OLD.horizon_cron AS TEXT), 'timezone', CAST(OLD.timezone AS TEXT), 'lead_seconds', OLD.lead_seconds, 'algorithm', CAST(OLD.algorithm AS TEXT), 'solve_seconds', OLD.solve_seconds, 'setup_seconds', OLD.setup_seconds, 'replan', json(CASE WHEN OLD.replan THEN 'true' ELSE 'false' END), 'paused', json(CASE WHEN OLD.paused THEN 'true' ELSE 'false' END), 'hours', CAST(OLD.hours AS TEXT), 'direction', CAST(OLD.direction AS TEXT), 'monthly_rate', OLD.monthly_rate, 'monthly_floor', OLD.monthly_floor, 'page', CAST(OLD.page AS TEXT), 'title', CAST(OLD.title AS TEXT), 'tags', CAST(OLD.tags AS TEXT)), NULL, NULL);
UPDATE plans SET superseded_at = datetime('now') WHERE zone IN (SELECT OLD.name ) AND superseded_at IS NULL;
UPDATE zone_identities SET deleted = TRUE WHERE name IN (SELECT OLD.name ) AND NOT deleted;
END;
CREATE TRIGGER zones_before_insert BEFORE INSERT ON zones WHEN EXISTS (SELECT 1 FROM zones taken WHERE taken.name = NEW.name) BEGIN
INSERT OR IGNORE INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT NULL, 'zones', 'delete', taken.name, taken.name, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = taken.name ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('name', CAST(taken.name AS TEXT), 'height', taken.height, 'slots', taken.slots, 'width', taken.width, 'interval_seconds', taken.interval_seconds, 'horizon_cron', CAST(taken.horizon_cron AS TEXT), 'timezone', CAST(taken.timezone AS TEXT), 'lead_seconds', taken.lead_seconds, 'algorithm', CAST(taken.algorithm AS TEXT), 'solve_seconds', taken.solve_seconds, 'setup_seconds', taken.setup_seconds, 'replan', json(CASE WHEN taken.replan THEN 'true' ELSE 'false' END), 'paused', json(CASE WHEN taken.paused THEN 'true' ELSE 'false' END), 'hours', CAST(taken.hours AS TEXT), 'direction', CAST(taken.direction AS TEXT), 'monthly_rate', taken.monthly_rate, 'monthly_floor', taken.monthly_floor, 'page', CAST(taken.page AS TEXT), 'title', CAST(taken.title AS TEXT), 'tags', CAST(taken.tags AS TEXT)), NULL, NULL FROM zones taken WHERE taken.name = NEW.name;
END;
CREATE TRIGGER deals_after_update AFTER UPDATE ON deals FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT datetime('now'), 'deals', 'update', NEW.name, NULL, NULLIF(NULL, NULL), NULL, NULL, json_object('name', CAST(OLD.name AS TEXT), 'advertiser', CAST(OLD.advertiser AS TEXT), 'state', CAST(OLD.state AS TEXT), 'reason', CAST(OLD.reason AS TEXT), 'decide_on', OLD.decide_on, 'together', json(CASE WHEN OLD.together THEN 'true' ELSE 'false' END), 'takeover', json(CASE WHEN OLD.takeover THEN 'true' ELSE 'false' END)), json_object('name', CAST(NEW.name AS TEXT), 'advertiser', CAST(NEW.advertiser AS TEXT), 'state', CAST(NEW.state AS TEXT), 'reason', CAST(NEW.reason AS TEXT), 'decide_on', NEW.decide_on, 'together', json(CASE WHEN NEW.together THEN 'true' ELSE 'false' END), 'takeover', json(CASE WHEN NEW.takeover THEN 'true' ELSE 'false' END)), NULL WHERE OLD.name IS NOT NEW.name OR OLD.advertiser IS NOT NEW.advertiser OR OLD.state IS NOT NEW.state OR OLD.reason IS NOT NEW.reason OR OLD.decide_on IS NOT NEW.decide_on OR OLD.together IS NOT NEW.together OR OLD.takeover IS NOT NEW.takeover;
INSERT INTO changes (zone) SELECT DISTINCT zone FROM bids WHERE deal = NEW.name;
END;
CREATE TRIGGER deals_after_insert AFTER INSERT ON deals FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'deals', 'insert', NEW.name, NULL, NULL, NULL, NULL, NULL, json_object('name', CAST(NEW.name AS TEXT), 'advertiser', CAST(NEW.advertiser AS TEXT), 'state', CAST(NEW.state AS TEXT), 'reason', CAST(NEW.reason AS TEXT), 'decide_on', NEW.decide_on, 'together', json(CASE WHEN NEW.together THEN 'true' ELSE 'false' END), 'takeover', json(CASE WHEN NEW.takeover THEN 'true' ELSE 'false' END)), NULL);
INSERT INTO changes (zone) SELECT DISTINCT zone FROM bids WHERE deal = NEW.name;
END;
CREATE TRIGGER deals_after_delete AFTER DELETE ON deals FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'deals', 'delete', OLD.name, NULL, NULL, NULL, NULL, json_object('name', CAST(OLD.name AS TEXT), 'advertiser', CAST(OLD.advertiser AS TEXT), 'state', CAST(OLD.state AS TEXT), 'reason', CAST(OLD.reason AS TEXT), 'decide_on', OLD.decide_on, 'together', json(CASE WHEN OLD.together THEN 'true' ELSE 'false' END), 'takeover', json(CASE WHEN OLD.takeover THEN 'true' ELSE 'false' END)), NULL, NULL);
END;
CREATE TRIGGER deals_before_insert BEFORE INSERT ON deals WHEN EXISTS (SELECT 1 FROM deals taken WHERE taken.name = NEW.name) BEGIN
INSERT OR IGNORE INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT NULL, 'deals', 'delete', taken.name, NULL, NULL, NULL, NULL, json_object('name', CAST(taken.name AS TEXT), 'advertiser', CAST(taken.advertiser AS TEXT), 'state', CAST(taken.state AS TEXT), 'reason', CAST(taken.reason AS TEXT), 'decide_on', taken.decide_on, 'together', json(CASE WHEN taken.together THEN 'true' ELSE 'false' END), 'takeover', json(CASE WHEN taken.takeover THEN 'true' ELSE 'false' END)), NULL, NULL FROM deals taken WHERE taken.name = NEW.name;
END;
CREATE TRIGGER bids_after_update AFTER UPDATE ON bids FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT datetime('now'), 'bids', 'update', NEW.id, NEW.zone, NULLIF(OLD.zone, NEW.zone), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1)), json_object('id', OLD.id, 'zone', CAST(OLD.zone AS TEXT), 'name', CAST(OLD.name AS TEXT), 'height', OLD.height, 'frequency', OLD.frequency, 'price', OLD.price, 'kind', CAST(OLD.kind AS TEXT), 'advertiser', CAST(OLD.advertiser AS TEXT), 'category', CAST(OLD.category AS TEXT), 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'daypart', CAST(OLD.daypart AS TEXT), 'image_url', CAST(OLD.image_url AS TEXT), 'image_hash', CAST(OLD.image_hash AS TEXT), 'click_url', CAST(OLD.click_url AS TEXT), 'caption', CAST(OLD.caption AS TEXT), 'paused', json(CASE WHEN OLD.paused THEN 'true' ELSE 'false' END), 'deal', CAST(OLD.deal AS TEXT), 'hours', CAST(OLD.hours AS TEXT), 'price_per', CAST(OLD.price_per AS TEXT), 'width', OLD.width, 'narrow_image_url', CAST(OLD.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(OLD.narrow_image_hash AS TEXT), 'video_url', CAST(OLD.video_url AS TEXT), 'video_hash', CAST(OLD.video_hash AS TEXT), 'html', CAST(OLD.html AS TEXT), 'zip_hash', CAST(OLD.zip_hash AS TEXT), 'tracker_url', CAST(OLD.tracker_url AS TEXT), 'views_goal', OLD.views_goal), json_object('id', NEW.id, 'zone', CAST(NEW.zone AS TEXT), 'name', CAST(NEW.name AS TEXT), 'height', NEW.height, 'frequency', NEW.frequency, 'price', NEW.price, 'kind', CAST(NEW.kind AS TEXT), 'advertiser', CAST(NEW.advertiser AS TEXT), 'category', CAST(NEW.category AS TEXT), 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'daypart', CAST(NEW.daypart AS TEXT), 'image_url', CAST(NEW.image_url AS TEXT), 'image_hash', CAST(NEW.image_hash AS TEXT), 'click_url', CAST(NEW.click_url AS TEXT), 'caption', CAST(NEW.caption AS TEXT), 'paused', json(CASE WHEN NEW.paused THEN 'true' ELSE 'false' END), 'deal', CAST(NEW.deal AS TEXT), 'hours', CAST(NEW.hours AS TEXT), 'price_per', CAST(NEW.price_per AS TEXT), 'width', NEW.width, 'narrow_image_url', CAST(NEW.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(NEW.narrow_image_hash AS TEXT), 'video_url', CAST(NEW.video_url AS TEXT), 'video_hash', CAST(NEW.video_hash AS TEXT), 'html', CAST(NEW.html AS TEXT), 'zip_hash', CAST(NEW.zip_hash AS TEXT), 'tracker_url', CAST(NEW.tracker_url AS TEXT), 'views_goal', NEW.views_goal), NULL WHERE OLD.id IS NOT NEW.id OR OLD.zone IS NOT NEW.zone OR OLD.name IS NOT NEW.name OR OLD.height IS NOT NEW.height OR OLD.frequency IS NOT NEW.frequency OR OLD.price IS NOT NEW.price OR OLD.kind IS NOT NEW.kind OR OLD.advertiser IS NOT NEW.advertiser OR OLD.category IS NOT NEW.category OR OLD.first_day IS NOT NEW.first_day OR OLD.last_day IS NOT NEW.last_day OR OLD.daypart IS NOT NEW.daypart OR OLD.image_url IS NOT NEW.image_url OR OLD.image_hash IS NOT NEW.image_hash OR OLD.click_url IS NOT NEW.click_url OR OLD.caption IS NOT NEW.caption OR OLD.paused IS NOT NEW.paused OR OLD.deal IS NOT NEW.deal OR OLD.hours IS NOT NEW.hours OR OLD.price_per IS NOT NEW.price_per OR OLD.width IS NOT NEW.width OR OLD.narrow_image_url IS NOT NEW.narrow_image_url OR OLD.narrow_image_hash IS NOT NEW.narrow_image_hash OR OLD.video_url IS NOT NEW.video_url OR OLD.video_hash IS NOT NEW.video_hash OR OLD.html IS NOT NEW.html OR OLD.zip_hash IS NOT NEW.zip_hash OR OLD.tracker_url IS NOT NEW.tracker_url OR OLD.views_goal IS NOT NEW.views_goal;
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(OLD.zone, '') WHERE OLD.zone <> NEW.zone;
END;
CREATE TRIGGER bids_after_insert AFTER INSERT ON bids FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'bids', 'insert', NEW.id, NEW.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_object('id', NEW.id, 'zone', CAST(NEW.zone AS TEXT), 'name', CAST(NEW.name AS TEXT), 'height', NEW.height, 'frequency', NEW.frequency, 'price', NEW.price, 'kind', CAST(NEW.kind AS TEXT), 'advertiser', CAST(NEW.advertiser AS TEXT), 'category', CAST(NEW.category AS TEXT), 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'daypart', CAST(NEW.daypart AS TEXT), 'image_url', CAST(NEW.image_url AS TEXT), 'image_hash', CAST(NEW.image_hash AS TEXT), 'click_url', CAST(NEW.click_url AS TEXT), 'caption', CAST(NEW.caption AS TEXT), 'paused', json(CASE WHEN NEW.paused THEN 'true' ELSE 'false' END), 'deal', CAST(NEW.deal AS TEXT), 'hours', CAST(NEW.hours AS TEXT), 'price_per', CAST(NEW.price_per AS TEXT), 'width', NEW.width, 'narrow_image_url', CAST(NEW.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(NEW.narrow_image_hash AS TEXT), 'video_url', CAST(NEW.video_url AS TEXT), 'video_hash', CAST(NEW.video_hash AS TEXT), 'html', CAST(NEW.html AS TEXT), 'zip_hash', CAST(NEW.zip_hash AS TEXT), 'tracker_url', CAST(NEW.tracker_url AS TEXT), 'views_goal', NEW.views_goal), NULL);
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
END;
CREATE TRIGGER bids_after_delete AFTER DELETE ON bids FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'bids', 'delete', OLD.id, OLD.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', OLD.id, 'zone', CAST(OLD.zone AS TEXT), 'name', CAST(OLD.name AS TEXT), 'height', OLD.height, 'frequency', OLD.frequency, 'price', OLD.price, 'kind', CAST(OLD.kind AS TEXT), 'advertiser', CAST(OLD.advertiser AS TEXT), 'category', CAST(OLD.category AS TEXT), 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'daypart', CAST(OLD.daypart AS TEXT), 'image_url', CAST(OLD.image_url AS TEXT), 'image_hash', CAST(OLD.image_hash AS TEXT), 'click_url', CAST(OLD.click_url AS TEXT), 'caption', CAST(OLD.caption AS TEXT), 'paused', json(CASE WHEN OLD.paused THEN 'true' ELSE 'false' END), 'deal', CAST(OLD.deal AS TEXT), 'hours', CAST(OLD.hours AS TEXT), 'price_per', CAST(OLD.price_per AS TEXT), 'width', OLD.width, 'narrow_image_url', CAST(OLD.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(OLD.narrow_image_hash AS TEXT), 'video_url', CAST(OLD.video_url AS TEXT), 'video_hash', CAST(OLD.video_hash AS TEXT), 'html', CAST(OLD.html AS TEXT), 'zip_hash', CAST(OLD.zip_hash AS TEXT), 'tracker_url', CAST(OLD.tracker_url AS TEXT), 'views_goal', OLD.views_goal), NULL, NULL);
INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, ''));
END;
CREATE TRIGGER bids_before_insert BEFORE INSERT ON bids WHEN EXISTS (SELECT 1 FROM bids taken WHERE taken.id = NEW.id OR taken.zone = NEW.zone AND taken.name = NEW.name) BEGIN
INSERT OR IGNORE INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT NULL, 'bids', 'delete', taken.id, taken.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = taken.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', taken.id, 'zone', CAST(taken.zone AS TEXT), 'name', CAST(taken.name AS TEXT), 'height', taken.height, 'frequency', taken.frequency, 'price', taken.price, 'kind', CAST(taken.kind AS TEXT), 'advertiser', CAST(taken.advertiser AS TEXT), 'category', CAST(taken.category AS TEXT), 'first_day', taken.first_day, 'last_day', taken.last_day, 'daypart', CAST(taken.daypart AS TEXT), 'image_url', CAST(taken.image_url AS TEXT), 'image_hash', CAST(taken.image_hash AS TEXT), 'click_url', CAST(taken.click_url AS TEXT), 'caption', CAST(taken.caption AS TEXT), 'paused', json(CASE WHEN taken.paused THEN 'true' ELSE 'false' END), 'deal', CAST(taken.deal AS TEXT), 'hours', CAST(taken.hours AS TEXT), 'price_per', CAST(taken.price_per AS TEXT), 'width', taken.width, 'narrow_image_url', CAST(taken.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(taken.narrow_image_hash AS TEXT), 'video_url', CAST(taken.video_url AS TEXT), 'video_hash', CAST(taken.video_hash AS TEXT), 'html', CAST(taken.html AS TEXT), 'zip_hash', CAST(taken.zip_hash AS TEXT), 'tracker_url', CAST(taken.tracker_url AS TEXT), 'views_goal', taken.views_goal), NULL, NULL FROM bids taken WHERE taken.id = NEW.id OR taken.zone = NEW.zone AND taken.name = NEW.name;
END;
CREATE TRIGGER creatives_after_update AFTER UPDATE ON creatives FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT datetime('now'), 'creatives', 'update', NEW.id, COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), NULLIF(COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1))), (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1)), json_object('id', OLD.id, 'bid_id', OLD.bid_id, 'name', CAST(OLD.name AS TEXT), 'image_url', CAST(OLD.image_url AS TEXT), 'image_hash', CAST(OLD.image_hash AS TEXT), 'narrow_image_url', CAST(OLD.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(OLD.narrow_image_hash AS TEXT), 'video_url', CAST(OLD.video_url AS TEXT), 'video_hash', CAST(OLD.video_hash AS TEXT), 'caption', CAST(OLD.caption AS TEXT), 'click_url', CAST(OLD.click_url AS TEXT), 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'paused', json(CASE WHEN OLD.paused THEN 'true' ELSE 'false' END), 'html', CAST(OLD.html AS TEXT), 'zip_hash', CAST(OLD.zip_hash AS TEXT), 'tracker_url', CAST(OLD.tracker_url AS TEXT)), json_object('id', NEW.id, 'bid_id', NEW.bid_id, 'name', CAST(NEW.name AS TEXT), 'image_url', CAST(NEW.image_url AS TEXT), 'image_hash', CAST(NEW.image_hash AS TEXT), 'narrow_image_url', CAST(NEW.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(NEW.narrow_image_hash AS TEXT), 'video_url', CAST(NEW.video_url AS TEXT), 'video_hash', CAST(NEW.video_hash AS TEXT), 'caption', CAST(NEW.caption AS TEXT), 'click_url', CAST(NEW.click_url AS TEXT), 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'paused', json(CASE WHEN NEW.paused THEN 'true' ELSE 'false' END), 'html', CAST(NEW.html AS TEXT), 'zip_hash', CAST(NEW.zip_hash AS TEXT), 'tracker_url', CAST(NEW.tracker_url AS TEXT)), NULL WHERE OLD.id IS NOT NEW.id OR OLD.bid_id IS NOT NEW.bid_id OR OLD.name IS NOT NEW.name OR OLD.image_url IS NOT NEW.image_url OR OLD.image_hash IS NOT NEW.image_hash OR OLD.narrow_image_url IS NOT NEW.narrow_image_url OR OLD.narrow_image_hash IS NOT NEW.narrow_image_hash OR OLD.video_url IS NOT NEW.video_url OR OLD.video_hash IS NOT NEW.video_hash OR OLD.caption IS NOT NEW.caption OR OLD.click_url IS NOT NEW.click_url OR OLD.first_day IS NOT NEW.first_day OR OLD.last_day IS NOT NEW.last_day OR OLD.paused IS NOT NEW.paused OR OLD.html IS NOT NEW.html OR OLD.zip_hash IS NOT NEW.zip_hash OR OLD.tracker_url IS NOT NEW.tracker_url;
INSERT INTO changes (zone) VALUES (COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), ''));
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), '') WHERE COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) <> COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1));
END;
CREATE TRIGGER creatives_after_insert AFTER INSERT ON creatives FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'creatives', 'insert', NEW.id, COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_object('id', NEW.id, 'bid_id', NEW.bid_id, 'name', CAST(NEW.name AS TEXT), 'image_url', CAST(NEW.image_url AS TEXT), 'image_hash', CAST(NEW.image_hash AS TEXT), 'narrow_image_url', CAST(NEW.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(NEW.narrow_image_hash AS TEXT), 'video_url', CAST(NEW.video_url AS TEXT), 'video_hash', CAST(NEW.video_hash AS TEXT), 'caption', CAST(NEW.caption AS TEXT), 'click_url', CAST(NEW.click_url AS TEXT), 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'paused', json(CASE WHEN NEW.paused THEN 'true' ELSE 'false' END), 'html', CAST(NEW.html AS TEXT), 'zip_hash', CAST(NEW.zip_hash AS TEXT), 'tracker_url', CAST(NEW.tracker_url AS TEXT)), NULL);
INSERT INTO changes (zone) VALUES (COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), ''));
END;
CREATE TRIGGER creatives_after_delete AFTER DELETE ON creatives FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'creatives', 'delete', OLD.id, COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', OLD.id, 'bid_id', OLD.bid_id, 'name', CAST(OLD.name AS TEXT), 'image_url', CAST(OLD.image_url AS TEXT), 'image_hash', CAST(OLD.image_hash AS TEXT), 'narrow_image_url', CAST(OLD.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(OLD.narrow_image_hash AS TEXT), 'video_url', CAST(OLD.video_url AS TEXT), 'video_hash', CAST(OLD.video_hash AS TEXT), 'caption', CAST(OLD.caption AS TEXT), 'click_url', CAST(OLD.click_url AS TEXT), 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'paused', json(CASE WHEN OLD.paused THEN 'true' ELSE 'false' END), 'html', CAST(OLD.html AS TEXT), 'zip_hash', CAST(OLD.zip_hash AS TEXT), 'tracker_url', CAST(OLD.tracker_url AS TEXT)), NULL, NULL);
INSERT INTO changes (zone) VALUES (COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), ''));
END;
CREATE TRIGGER creatives_before_insert BEFORE INSERT ON creatives WHEN EXISTS (SELECT 1 FROM creatives taken WHERE taken.id = NEW.id) BEGIN
INSERT OR IGNORE INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT NULL, 'creatives', 'delete', taken.id, COALESCE((SELECT zone FROM bids WHERE bids.id = taken.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(taken.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = taken.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(taken.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', taken.id, 'bid_id', taken.bid_id, 'name', CAST(taken.name AS TEXT), 'image_url', CAST(taken.image_url AS TEXT), 'image_hash', CAST(taken.image_hash AS TEXT), 'narrow_image_url', CAST(taken.narrow_image_url AS TEXT), 'narrow_image_hash', CAST(taken.narrow_image_hash AS TEXT), 'video_url', CAST(taken.video_url AS TEXT), 'video_hash', CAST(taken.video_hash AS TEXT), 'caption', CAST(taken.caption AS TEXT), 'click_url', CAST(taken.click_url AS TEXT), 'first_day', taken.first_day, 'last_day', taken.last_day, 'paused', json(CASE WHEN taken.paused THEN 'true' ELSE 'false' END), 'html', CAST(taken.html AS TEXT), 'zip_hash', CAST(taken.zip_hash AS TEXT), 'tracker_url', CAST(taken.tracker_url AS TEXT)), NULL, NULL FROM creatives taken WHERE taken.id = NEW.id;
END;
CREATE TRIGGER screens_after_update_log AFTER UPDATE ON screens FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT datetime('now'), 'screens', 'update', NEW.id, NEW.zone, NULLIF(OLD.zone, NEW.zone), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1)), json_object('id', OLD.id, 'name', CAST(OLD.name AS TEXT), 'zone', CAST(OLD.zone AS TEXT)), json_object('id', NEW.id, 'name', CAST(NEW.name AS TEXT), 'zone', CAST(NEW.zone AS TEXT)), NULL WHERE OLD.id IS NOT NEW.id OR OLD.name IS NOT NEW.name OR OLD.zone IS NOT NEW.zone;
END;
CREATE TRIGGER screens_after_insert_log AFTER INSERT ON screens FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'screens', 'insert', NEW.id, NEW.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_object('id', NEW.id, 'name', CAST(NEW.name AS TEXT), 'zone', CAST(NEW.zone AS TEXT)), NULL);
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
END;
CREATE TRIGGER screens_after_delete_log AFTER DELETE ON screens FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'screens', 'delete', OLD.id, OLD.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', OLD.id, 'name', CAST(OLD.name AS TEXT), 'zone', CAST(OLD.zone AS TEXT)), NULL, NULL);
INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, ''));
END;
CREATE TRIGGER screens_before_insert_log BEFORE INSERT ON screens WHEN EXISTS (SELECT 1 FROM screens taken WHERE taken.id = NEW.id) BEGIN
INSERT OR IGNORE INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT NULL, 'screens', 'delete', taken.id, taken.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = taken.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', taken.id, 'name', CAST(taken.name AS TEXT), 'zone', CAST(taken.zone AS TEXT)), NULL, NULL FROM screens taken WHERE taken.id = NEW.id;
END;
CREATE TRIGGER plans_after_insert AFTER INSERT ON plans FOR EACH ROW BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
END;
CREATE TRIGGER plans_after_update AFTER UPDATE ON plans FOR EACH ROW BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
END;
CREATE TRIGGER plans_after_delete AFTER DELETE ON plans FOR EACH ROW BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, ''));
END;
CREATE TRIGGER screens_after_insert AFTER INSERT ON screens FOR EACH ROW BEGIN
INSERT INTO changes (zone) SELECT NEW.zone;
END;
CREATE TRIGGER screens_after_update AFTER UPDATE ON screens FOR EACH ROW BEGIN
UPDATE screen_history SET ends_at = datetime('now') WHERE ends_at IS NULL AND screen_id = OLD.id AND NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
UPDATE screen_history SET screen = NEW.name WHERE screen_id = OLD.id AND NEW.name <> OLD.name;
INSERT INTO changes (zone) SELECT OLD.zone WHERE NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
INSERT INTO changes (zone) SELECT NEW.zone WHERE NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
END;
CREATE TRIGGER screens_after_delete AFTER DELETE ON screens FOR EACH ROW BEGIN
UPDATE screen_history SET ends_at = datetime('now') WHERE ends_at IS NULL AND screen_id = OLD.id;
INSERT INTO changes (zone) SELECT OLD.zone;
END;
CREATE TRIGGER zones_after_update_screens AFTER UPDATE ON zones FOR EACH ROW BEGIN
UPDATE screen_history SET zone = NEW.name WHERE zone_id = (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1) AND NEW.name <> OLD.name;
END;
CREATE TRIGGER zones_after_delete_screens AFTER DELETE ON zones FOR EACH ROW BEGIN
UPDATE screen_history SET ends_at = datetime('now') WHERE ends_at IS NULL AND zone = OLD.name;
END;
CREATE TRIGGER screens_after_insert_secret AFTER INSERT ON screens FOR EACH ROW BEGIN
UPDATE screens SET secret = lower(hex(randomblob(16))) WHERE id = NEW.id AND secret IS NULL;
END;
CREATE TRIGGER screens_after_update_secret AFTER UPDATE ON screens FOR EACH ROW BEGIN
UPDATE screens SET secret = lower(hex(randomblob(16))) WHERE id = NEW.id AND secret IS NULL;
END;
CREATE TRIGGER screen_history_after_insert_zone AFTER INSERT ON screen_history FOR EACH ROW BEGIN
UPDATE screen_history SET zone_id = COALESCE(NEW.zone_id, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1)) WHERE id = NEW.id;
END;
CREATE TRIGGER adjustments_after_insert_log AFTER INSERT ON adjustments FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'adjustments', 'insert', NEW.id, NULL, NULL, NULL, NULL, NULL, json_object('id', NEW.id, 'month', NEW.month, 'amount', NEW.amount, 'advertiser', CAST(NEW.advertiser AS TEXT), 'deal', CAST(NEW.deal AS TEXT), 'note', CAST(NEW.note AS TEXT)), NULL);
END;
CREATE TRIGGER adjustments_after_update_log AFTER UPDATE ON adjustments FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT datetime('now'), 'adjustments', 'update', NEW.id, NULL, NULLIF(NULL, NULL), NULL, NULL, json_object('id', OLD.id, 'month', OLD.month, 'amount', OLD.amount, 'advertiser', CAST(OLD.advertiser AS TEXT), 'deal', CAST(OLD.deal AS TEXT), 'note', CAST(OLD.note AS TEXT)), json_object('id', NEW.id, 'month', NEW.month, 'amount', NEW.amount, 'advertiser', CAST(NEW.advertiser AS TEXT), 'deal', CAST(NEW.deal AS TEXT), 'note', CAST(NEW.note AS TEXT)), NULL WHERE OLD.id IS NOT NEW.id OR OLD.month IS NOT NEW.month OR OLD.amount IS NOT NEW.amount OR OLD.advertiser IS NOT NEW.advertiser OR OLD.deal IS NOT NEW.deal OR OLD.note IS NOT NEW.note;
END;
CREATE TRIGGER adjustments_after_delete_log AFTER DELETE ON adjustments FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'adjustments', 'delete', OLD.id, NULL, NULL, NULL, NULL, json_object('id', OLD.id, 'month', OLD.month, 'amount', OLD.amount, 'advertiser', CAST(OLD.advertiser AS TEXT), 'deal', CAST(OLD.deal AS TEXT), 'note', CAST(OLD.note AS TEXT)), NULL, NULL);
END;
CREATE TRIGGER ledger_before_insert_guard BEFORE INSERT ON ledger FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'This month is closed, so its rows cannot change. Add an adjustment to an open month.') WHERE NEW.month <= (SELECT closed_through FROM bookkeeping) OR EXISTS (SELECT 1 FROM ledger kept WHERE kept.month <= (SELECT closed_through FROM bookkeeping) AND kept.id = NEW.id);
END;
CREATE TRIGGER ledger_before_update_guard BEFORE UPDATE ON ledger FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'This month is closed, so its rows cannot change. Add an adjustment to an open month.') WHERE OLD.month <= (SELECT closed_through FROM bookkeeping) OR NEW.month <= (SELECT closed_through FROM bookkeeping) OR EXISTS (SELECT 1 FROM ledger kept WHERE kept.month <= (SELECT closed_through FROM bookkeeping) AND kept.id = NEW.id);
END;
CREATE TRIGGER ledger_before_delete_guard BEFORE DELETE ON ledger FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'This month is closed, so its rows cannot change. Add an adjustment to an open month.') WHERE OLD.month <= (SELECT closed_through FROM bookkeeping);
END;
CREATE TRIGGER adjustments_before_insert_guard BEFORE INSERT ON adjustments FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'This month is closed, so its rows cannot change. Add an adjustment to an open month.') WHERE NEW.month <= (SELECT closed_through FROM bookkeeping) OR EXISTS (SELECT 1 FROM adjustments kept WHERE kept.month <= (SELECT closed_through FROM bookkeeping) AND kept.id = NEW.id);
END;
CREATE TRIGGER adjustments_before_update_guard BEFORE UPDATE ON adjustments FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'This month is closed, so its rows cannot change. Add an adjustment to an open month.') WHERE OLD.month <= (SELECT closed_through FROM bookkeeping) OR NEW.month <= (SELECT closed_through FROM bookkeeping) OR EXISTS (SELECT 1 FROM adjustments kept WHERE kept.month <= (SELECT closed_through FROM bookkeeping) AND kept.id = NEW.id);
END;
CREATE TRIGGER adjustments_before_delete_guard BEFORE DELETE ON adjustments FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'This month is closed, so its rows cannot change. Add an adjustment to an open month.') WHERE OLD.month <= (SELECT closed_through FROM bookkeeping);
END;
CREATE TRIGGER closed_months_after_insert AFTER INSERT ON closed_months FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'This month is not over, or not posted in every zone. Run: bannerd close --month YYYY-MM') WHERE EXISTS (SELECT 1 FROM zone_identities z WHERE NOT finished AND (posted_through < date(date(NEW.month, '+1 month'), '-1 day') OR posted_through IS NULL AND EXISTS (SELECT 1 FROM edits WHERE zone_id = z.id AND date(made_at) < date(NEW.month, '+1 month')))) OR date(datetime('now')) < date(NEW.month, '+1 month') AND NOT EXISTS (SELECT 1 FROM zone_identities WHERE posted_through >= date(date(NEW.month, '+1 month'), '-1 day'));
UPDATE bookkeeping SET closed_through = NEW.month WHERE closed_through IS NULL OR closed_through < NEW.month;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (datetime('now'), 'closed_months', 'insert', NEW.month, NULL, NULL, NULL, NULL, NULL, json_object('month', NEW.month), NULL);
END
;
CREATE TRIGGER closed_months_before_update_guard BEFORE UPDATE ON closed_months FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'A closed month cannot be opened again. Add an adjustment to an open month.') WHERE TRUE;
END;
CREATE TRIGGER closed_months_before_delete_guard BEFORE DELETE ON closed_months FOR EACH ROW BEGIN
SELECT RAISE(ABORT, 'A closed month cannot be opened again. Add an adjustment to an open month.') WHERE TRUE;
END;
CREATE TRIGGER uptimes_after_insert AFTER INSERT ON uptimes FOR EACH ROW BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, date(date(NEW.starts_at), '-2 day'), date(date(NEW.ends_at), '+1 day') FROM zone_names n JOIN zone_identities z ON z.id = n.zone_id WHERE n.name = NEW.zone AND NEW.starts_at < z.night_until;
END;
CREATE TRIGGER plays_after_insert AFTER INSERT ON plays FOR EACH ROW BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, date(NEW.day, '-1 day'), NEW.day FROM screen_history h JOIN zone_identities z ON z.id = h.zone_id WHERE h.id = NEW.history_id AND NEW.hour >= 0 AND (NEW.day <= z.posted_through OR date(NEW.day, '-1 day') = z.posted_through AND NEW.hour < z.night_hours);
END;
CREATE TRIGGER uptimes_after_update AFTER UPDATE ON uptimes FOR EACH ROW BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, date(date(OLD.ends_at), '-2 day'), date(date(NEW.ends_at), '+1 day') FROM zone_names n JOIN zone_identities z ON z.id = n.zone_id WHERE n.name = NEW.zone AND OLD.ends_at < z.night_until;
END;
CREATE TRIGGER plays_after_update AFTER UPDATE ON plays FOR EACH ROW BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, date(NEW.day, '-1 day'), NEW.day FROM screen_history h JOIN zone_identities z ON z.id = h.zone_id WHERE h.id = NEW.history_id AND NEW.hour >= 0 AND (NEW.day <= z.posted_through OR date(NEW.day, '-1 day') = z.posted_through AND NEW.hour < z.night_hours);
END;
CREATE TRIGGER zones_after_update_ledger AFTER UPDATE ON zones FOR EACH ROW BEGIN
UPDATE ledger SET zone = NEW.name WHERE NEW.name <> OLD.name AND zone_id = (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1) AND NOT EXISTS (SELECT 1 FROM bookkeeping WHERE ledger.month <= closed_through);
END;
CREATE VIEW statements AS 
    SELECT l.month, l.advertiser, l.deal, l.zone, l.name,
           ROUND(SUM(l.sold), 2) AS sold,
           ROUND(SUM(CASE WHEN l.kind = 'waiver' THEN 0 ELSE l.credit END), 2) AS credit,
           ROUND(SUM(CASE WHEN l.kind = 'waiver' THEN -l.credit ELSE 0 END), 2) AS adjustment,
           ROUND(SUM(l.sold) - SUM(l.credit), 2) AS due, EXISTS (SELECT 1 FROM bookkeeping WHERE l.month <= closed_through) AS closed
    FROM ledger l
    WHERE l.kind <> 'night'
    GROUP BY l.month, l.advertiser, l.deal, l.zone_id, l.zone, l.bid_id, l.name
    UNION ALL
    SELECT a.month, a.advertiser, a.deal, NULL, NULL, 0.00, 0.00, a.amount, a.amount, EXISTS (SELECT 1 FROM bookkeeping WHERE a.month <= closed_through)
    FROM adjustments a;
COMMIT;
