PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO alembic_version VALUES('0001');
CREATE TABLE zones (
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
	paused BOOLEAN DEFAULT 0 NOT NULL, 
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
	CONSTRAINT paused_is_true_or_false CHECK (paused IN (0, 1))
);
INSERT INTO zones VALUES('sidebar',600,4,300,20,'0 0 * * *','Europe/London',3600,'lsmf',10.0,0,0,0);
CREATE TABLE images (
	hash VARCHAR(64) NOT NULL, 
	media_type VARCHAR(32) NOT NULL, 
	width INTEGER NOT NULL, 
	height INTEGER NOT NULL, 
	content BLOB NOT NULL, 
	PRIMARY KEY (hash)
);
INSERT INTO images VALUES('e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c','image/png',300,250,X'89504e470d0a1a0a0000000d494844520000012c000000fa01000000003316475e0000002049444154789cedc1010d000000c2a0f74f6d0f07140000000000000000003f062616000183c2f19d0000000049454e44ae426082');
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
	rotation TEXT NOT NULL, 
	CONSTRAINT version_is_unique_in_its_horizon UNIQUE (zone, starts_at, version)
);
INSERT INTO plans VALUES(1,'sidebar','2027-03-01 00:00:00','2027-03-02 00:00:00',1,'2027-03-01 12:00:00','2027-03-01 23:00:00','2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,111.09999999999999431,140.09999999999999432,0,NULL,0.66666666666666662965,0.0076537979994100169278,'solved',NULL,'5ffcecb33bd15f46b31f191809c98637463ce1510a58daaffdf1e19297d2814f','[0,2,1,3]');
INSERT INTO plans VALUES(2,'sidebar','2027-03-01 00:00:00','2027-03-02 00:00:00',2,'2027-03-01 23:00:00',NULL,'2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,115.09999999999999431,144.09999999999999431,0,NULL,0.70833333333333337034,0.0051188769994041649624,'extended',NULL,'302d7d5be94f8d3a077010b874af81737fb93d71981b64108836f8b956907815','[0,2,1,3]');
INSERT INTO plans VALUES(3,'sidebar','2027-03-02 00:00:00','2027-03-03 00:00:00',1,'2027-03-01 23:00:00',NULL,'2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,115.09999999999999431,140.09999999999999432,0,NULL,0.70833333333333337034,0.0070030540000516339205,'solved',NULL,'698f33732794162e24d708cf80aeaa78a8f1d0f6f6bb89f1dbb1043c3d1bd4a5','[0,2,1,3]');
CREATE TABLE changes (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone VARCHAR(64) NOT NULL
);
INSERT INTO changes VALUES(1,'sidebar');
INSERT INTO changes VALUES(2,'sidebar');
INSERT INTO changes VALUES(3,'sidebar');
INSERT INTO changes VALUES(4,'sidebar');
INSERT INTO changes VALUES(5,'sidebar');
INSERT INTO changes VALUES(6,'sidebar');
INSERT INTO changes VALUES(7,'sidebar');
INSERT INTO changes VALUES(8,'sidebar');
INSERT INTO changes VALUES(9,'sidebar');
INSERT INTO changes VALUES(10,'sidebar');
INSERT INTO changes VALUES(11,'sidebar');
INSERT INTO changes VALUES(12,'sidebar');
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
INSERT INTO deliveries VALUES('sidebar','2027-03-01',1,'harbor',NULL,1,1,1);
INSERT INTO deliveries VALUES('sidebar','2027-03-01',2,'fern','Fern & Söhne',1,0,0);
INSERT INTO deliveries VALUES('sidebar','2027-03-01',4,'gone',NULL,1,0,0);
CREATE TABLE uptimes (
	zone VARCHAR(64) NOT NULL, 
	starts_at DATETIME NOT NULL, 
	ends_at DATETIME NOT NULL, 
	PRIMARY KEY (zone, starts_at)
);
INSERT INTO uptimes VALUES('sidebar','2027-03-01 12:00:00','2027-03-01 12:00:20');
CREATE TABLE receipts (
	digest INTEGER NOT NULL, 
	expires_at DATETIME NOT NULL, 
	PRIMARY KEY (digest)
);
INSERT INTO receipts VALUES(-5153163274107635337,'2027-03-01 12:30:20');
INSERT INTO receipts VALUES(-282789921208843262,'2027-03-01 12:30:20');
CREATE TABLE signing_keys (
	id INTEGER NOT NULL, 
	secret VARCHAR(64) NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO signing_keys VALUES(1,'for-this-dump-only');
CREATE TABLE bids (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	zone VARCHAR(64) NOT NULL, 
	name VARCHAR(200) NOT NULL, 
	height INTEGER NOT NULL, 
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
	paused BOOLEAN DEFAULT 0 NOT NULL, 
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
	CONSTRAINT click_url_starts_with_http_or_https CHECK (lower(substr(click_url, 1, 7)) = 'http://' OR lower(substr(click_url, 1, 8)) = 'https://'), 
	CONSTRAINT paused_is_true_or_false CHECK (paused IN (0, 1))
);
INSERT INTO bids VALUES(1,'sidebar','harbor',250,4,70.099999999999994316,'guaranteed',NULL,NULL,NULL,NULL,NULL,NULL,'e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c','https://example.com/',NULL,0);
INSERT INTO bids VALUES(2,'sidebar','fern',250,2,40,'standard','Fern & Söhne','bikes',NULL,NULL,NULL,NULL,NULL,NULL,'It''s <steel> 🚲',0);
INSERT INTO bids VALUES(3,'sidebar','volt',300,3,30,'standard',NULL,'bikes','2027-03-01','2027-03-31',NULL,NULL,NULL,NULL,NULL,0);
INSERT INTO bids VALUES(5,'sidebar','house',100,NULL,NULL,'house',NULL,NULL,NULL,NULL,'* * * * 1-5',NULL,NULL,NULL,'Your ad here',0);
INSERT INTO bids VALUES(6,'sidebar','late',200,1,5,'standard',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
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
INSERT INTO assignments VALUES(1,2,1);
INSERT INTO assignments VALUES(1,3,1);
INSERT INTO assignments VALUES(1,0,2);
INSERT INTO assignments VALUES(1,1,2);
INSERT INTO assignments VALUES(1,0,4);
INSERT INTO assignments VALUES(2,0,1);
INSERT INTO assignments VALUES(2,1,1);
INSERT INTO assignments VALUES(2,2,1);
INSERT INTO assignments VALUES(2,3,1);
INSERT INTO assignments VALUES(2,0,2);
INSERT INTO assignments VALUES(2,1,2);
INSERT INTO assignments VALUES(2,2,6);
INSERT INTO assignments VALUES(3,0,1);
INSERT INTO assignments VALUES(3,1,1);
INSERT INTO assignments VALUES(3,2,1);
INSERT INTO assignments VALUES(3,3,1);
INSERT INTO assignments VALUES(3,0,2);
INSERT INTO assignments VALUES(3,1,2);
INSERT INTO assignments VALUES(3,2,6);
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
	price NUMERIC(12, 2), 
	PRIMARY KEY (plan_id, bid_id), 
	CONSTRAINT decided_plan_exists FOREIGN KEY(plan_id) REFERENCES plans (id) ON DELETE CASCADE
);
INSERT INTO decisions VALUES(1,1,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.099999999999994316);
INSERT INTO decisions VALUES(1,2,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40);
INSERT INTO decisions VALUES(1,3,0,'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.','volt',NULL,'standard','bikes',300,3,30);
INSERT INTO decisions VALUES(1,4,1,'It runs in 1 of 4 slots.','gone',NULL,'standard',NULL,100,1,1);
INSERT INTO decisions VALUES(2,1,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.099999999999994316);
INSERT INTO decisions VALUES(2,2,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40);
INSERT INTO decisions VALUES(2,6,1,'It runs in 1 of 4 slots.','late',NULL,'standard',NULL,200,1,5);
INSERT INTO decisions VALUES(2,3,0,'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.','volt',NULL,'standard','bikes',300,3,30);
INSERT INTO decisions VALUES(3,1,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.099999999999994316);
INSERT INTO decisions VALUES(3,2,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40);
INSERT INTO decisions VALUES(3,3,0,'Outbid: it offers 30.00, and winners pay 60.94 on average for that space. It needs 3 slots with 300 free, and only 1 is left.','volt',NULL,'standard','bikes',300,3,30);
INSERT INTO decisions VALUES(3,6,1,'It runs in 1 of 4 slots.','late',NULL,'standard',NULL,200,1,5);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('changes',12);
INSERT INTO sqlite_sequence VALUES('bids',6);
INSERT INTO sqlite_sequence VALUES('plans',3);
CREATE INDEX plans_by_end ON plans (zone, ends_at);
CREATE INDEX receipts_by_expiry ON receipts (expires_at);
CREATE TRIGGER zones_after_insert AFTER INSERT ON zones FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.name;  END;
CREATE TRIGGER zones_after_update AFTER UPDATE ON zones FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.name; UPDATE plans SET superseded_at = datetime('now') WHERE zone = OLD.name AND superseded_at IS NULL AND NEW.name <> OLD.name; UPDATE bids SET zone = NEW.name WHERE zone = OLD.name AND NEW.name <> OLD.name;  END;
CREATE TRIGGER zones_after_delete AFTER DELETE ON zones FOR EACH ROW BEGIN UPDATE plans SET superseded_at = datetime('now') WHERE zone = OLD.name AND superseded_at IS NULL; DELETE FROM bids WHERE zone = OLD.name;  END;
CREATE TRIGGER bids_after_insert AFTER INSERT ON bids FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  END;
CREATE TRIGGER bids_after_update AFTER UPDATE ON bids FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.zone; INSERT INTO changes (zone) SELECT OLD.zone WHERE OLD.zone <> NEW.zone;  END;
CREATE TRIGGER bids_after_delete AFTER DELETE ON bids FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT OLD.zone;  END;
CREATE TRIGGER plans_after_insert AFTER INSERT ON plans FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  END;
CREATE TRIGGER plans_after_update AFTER UPDATE ON plans FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  END;
CREATE TRIGGER plans_after_delete AFTER DELETE ON plans FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT OLD.zone;  END;
CREATE TRIGGER bids_before_insert BEFORE INSERT ON bids WHEN NEW.zone NOT IN (SELECT name FROM zones) BEGIN SELECT RAISE(ABORT, 'bids.zone names no zone: insert it into zones first'); END;
CREATE TRIGGER bids_before_update BEFORE UPDATE ON bids WHEN NEW.zone NOT IN (SELECT name FROM zones) BEGIN SELECT RAISE(ABORT, 'bids.zone names no zone: insert it into zones first'); END;
CREATE VIEW on_air AS 
        SELECT p.zone, b.id AS bid_id, b.name, b.advertiser, d.kind, d.height, d.frequency,
               ROUND(100.0 * d.frequency / p.slots, 2) AS share_percent, d.price,
               p.id AS plan_id, p.starts_at, p.ends_at
        FROM plans p
        JOIN zones z ON z.name = p.zone
        JOIN decisions d ON d.plan_id = p.id
        JOIN bids b ON b.id = d.bid_id AND b.zone = p.zone
        WHERE p.superseded_at IS NULL AND p.starts_at <= datetime('now') AND p.ends_at > datetime('now')
          AND d.won AND NOT z.paused AND NOT b.paused AND b.height = d.height
          AND (b.last_day IS NULL OR b.last_day >= date('now', '-12 hours'));
CREATE VIEW losing_bids AS 
        SELECT p.zone, d.bid_id, d.name, d.advertiser, d.kind, d.height, d.frequency, d.price, d.reason,
               p.id AS plan_id, p.starts_at, p.ends_at
        FROM plans p
        JOIN decisions d ON d.plan_id = p.id
        JOIN bids b ON b.id = d.bid_id AND b.zone = p.zone
        WHERE p.superseded_at IS NULL AND p.ends_at > datetime('now') AND NOT d.won;
CREATE VIEW zone_fill AS 
        SELECT p.zone, ROUND(CAST(100 * p.fill AS DECIMAL(9, 4)), 2) AS fill_percent, p.value, p.bound,
               ROUND(100.0 * (p.bound - p.value) / NULLIF(p.bound, 0), 2) AS gap_percent, p.optimal,
               p.id AS plan_id, p.starts_at, p.ends_at
        FROM plans p
        WHERE p.superseded_at IS NULL AND p.ends_at > datetime('now');
COMMIT;
