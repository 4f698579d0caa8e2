/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;
/*!40101 SET @OLD_CHARACTER_SET_RESULTS=@@CHARACTER_SET_RESULTS */;
/*!40101 SET @OLD_COLLATION_CONNECTION=@@COLLATION_CONNECTION */;
/*!40101 SET NAMES utf8mb4 */;
/*!40103 SET @OLD_TIME_ZONE=@@TIME_ZONE */;
/*!40103 SET TIME_ZONE='+00:00' */;
/*!40014 SET @OLD_UNIQUE_CHECKS=@@UNIQUE_CHECKS, UNIQUE_CHECKS=0 */;
/*!40014 SET @OLD_FOREIGN_KEY_CHECKS=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
/*!40111 SET @OLD_SQL_NOTES=@@SQL_NOTES, SQL_NOTES=0 */;
DROP TABLE IF EXISTS `alembic_version`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `alembic_version` (
  `version_num` varchar(32) NOT NULL,
  PRIMARY KEY (`version_num`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `alembic_version` WRITE;
/*!40000 ALTER TABLE `alembic_version` DISABLE KEYS */;
INSERT INTO `alembic_version` VALUES
('0001');
/*!40000 ALTER TABLE `alembic_version` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `assignments`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `assignments` (
  `plan_id` bigint(20) NOT NULL,
  `slot` int(11) NOT NULL,
  `bid_id` bigint(20) NOT NULL,
  PRIMARY KEY (`plan_id`,`bid_id`,`slot`),
  CONSTRAINT `assigned_plan_exists` FOREIGN KEY (`plan_id`) REFERENCES `plans` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `assignments` WRITE;
/*!40000 ALTER TABLE `assignments` DISABLE KEYS */;
INSERT INTO `assignments` VALUES
(1,0,1),
(1,1,1),
(1,2,1),
(1,3,1),
(1,0,2),
(1,1,2),
(1,0,4),
(2,0,1),
(2,1,1),
(2,2,1),
(2,3,1),
(2,0,2),
(2,1,2),
(2,2,6),
(3,0,1),
(3,1,1),
(3,2,1),
(3,3,1),
(3,0,2),
(3,1,2),
(3,2,6);
/*!40000 ALTER TABLE `assignments` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `bids`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `bids` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone` varchar(64) NOT NULL,
  `name` varchar(200) NOT NULL,
  `height` int(11) NOT NULL,
  `frequency` int(11) DEFAULT NULL,
  `price` decimal(12,2) DEFAULT NULL,
  `kind` varchar(16) NOT NULL DEFAULT 'standard',
  `advertiser` varchar(200) DEFAULT NULL,
  `category` varchar(200) DEFAULT NULL,
  `first_day` date DEFAULT NULL,
  `last_day` date DEFAULT NULL,
  `daypart` varchar(200) DEFAULT NULL,
  `image_url` varchar(2000) DEFAULT NULL,
  `image_hash` varchar(64) DEFAULT NULL,
  `click_url` varchar(2000) DEFAULT NULL,
  `caption` varchar(1000) DEFAULT NULL,
  `paused` tinyint(1) NOT NULL DEFAULT 0,
  PRIMARY KEY (`id`),
  UNIQUE KEY `name_is_unique_in_its_zone` (`zone`,`name`),
  KEY `image_exists` (`image_hash`),
  CONSTRAINT `image_exists` FOREIGN KEY (`image_hash`) REFERENCES `images` (`hash`),
  CONSTRAINT `zone_exists` FOREIGN KEY (`zone`) REFERENCES `zones` (`name`) ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT `name_is_not_empty` CHECK (octet_length(trim(`name`)) > 0),
  CONSTRAINT `height_is_1_to_2147483647` CHECK (`height` between 1 and 2147483647),
  CONSTRAINT `frequency_is_1_to_2147483647` CHECK (`frequency` between 1 and 2147483647),
  CONSTRAINT `price_is_a_number_from_0_to_10_billion` CHECK (`price` >= 0 and `price` < 10000000000),
  CONSTRAINT `kind_is_standard_guaranteed_or_house` CHECK (`kind` in ('standard','guaranteed','house')),
  CONSTRAINT `frequency_is_given_unless_kind_is_house` CHECK (`kind` = 'house' = (`frequency` is null)),
  CONSTRAINT `first_day_is_1970_to_9999` CHECK (`first_day` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `last_day_is_1970_to_9999` CHECK (`last_day` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `first_day_is_not_after_last_day` CHECK (`first_day` <= `last_day`),
  CONSTRAINT `image_url_starts_with_http_or_https` CHECK (lcase(substr(`image_url`,1,7)) = 'http://' or lcase(substr(`image_url`,1,8)) = 'https://'),
  CONSTRAINT `click_url_starts_with_http_or_https` CHECK (lcase(substr(`click_url`,1,7)) = 'http://' or lcase(substr(`click_url`,1,8)) = 'https://'),
  CONSTRAINT `paused_is_true_or_false` CHECK (`paused` in (0,1))
) ENGINE=InnoDB AUTO_INCREMENT=7 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `bids` WRITE;
/*!40000 ALTER TABLE `bids` DISABLE KEYS */;
INSERT INTO `bids` VALUES
(1,'sidebar','harbor',250,4,70.10,'guaranteed',NULL,NULL,NULL,NULL,NULL,NULL,'e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c','https://example.com/',NULL,0),
(2,'sidebar','fern',250,2,40.00,'standard','Fern & Söhne','bikes',NULL,NULL,NULL,NULL,NULL,NULL,'It\'s <steel> 🚲',0),
(3,'sidebar','volt',300,3,30.00,'standard',NULL,'bikes','2027-03-01','2027-03-31',NULL,NULL,NULL,NULL,NULL,0),
(5,'sidebar','house',100,NULL,NULL,'house',NULL,NULL,NULL,NULL,'* * * * 1-5',NULL,NULL,NULL,'Your ad here',0),
(6,'sidebar','late',200,1,5.00,'standard',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0);
/*!40000 ALTER TABLE `bids` ENABLE KEYS */;
UNLOCK TABLES;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER bids_after_insert AFTER INSERT ON bids FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER bids_after_update AFTER UPDATE ON bids FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.zone; INSERT INTO changes (zone) SELECT OLD.zone WHERE OLD.zone <> NEW.zone;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER bids_after_delete AFTER DELETE ON bids FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT OLD.zone;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `changes`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `changes` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone` varchar(64) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=13 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `changes` WRITE;
/*!40000 ALTER TABLE `changes` DISABLE KEYS */;
INSERT INTO `changes` VALUES
(1,'sidebar'),
(2,'sidebar'),
(3,'sidebar'),
(4,'sidebar'),
(5,'sidebar'),
(6,'sidebar'),
(7,'sidebar'),
(8,'sidebar'),
(9,'sidebar'),
(10,'sidebar'),
(11,'sidebar'),
(12,'sidebar');
/*!40000 ALTER TABLE `changes` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `decisions`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `decisions` (
  `plan_id` bigint(20) NOT NULL,
  `bid_id` bigint(20) NOT NULL,
  `won` tinyint(1) NOT NULL,
  `reason` text NOT NULL,
  `name` varchar(200) NOT NULL,
  `advertiser` varchar(200) DEFAULT NULL,
  `kind` varchar(16) NOT NULL,
  `category` varchar(200) DEFAULT NULL,
  `height` int(11) DEFAULT NULL,
  `frequency` int(11) DEFAULT NULL,
  `price` decimal(12,2) DEFAULT NULL,
  PRIMARY KEY (`plan_id`,`bid_id`),
  CONSTRAINT `decided_plan_exists` FOREIGN KEY (`plan_id`) REFERENCES `plans` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `decisions` WRITE;
/*!40000 ALTER TABLE `decisions` DISABLE KEYS */;
INSERT INTO `decisions` VALUES
(1,1,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.10),
(1,2,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40.00),
(1,3,0,'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.','volt',NULL,'standard','bikes',300,3,30.00),
(1,4,1,'It runs in 1 of 4 slots.','gone',NULL,'standard',NULL,100,1,1.00),
(2,1,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.10),
(2,2,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40.00),
(2,3,0,'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.','volt',NULL,'standard','bikes',300,3,30.00),
(2,6,1,'It runs in 1 of 4 slots.','late',NULL,'standard',NULL,200,1,5.00),
(3,1,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.10),
(3,2,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40.00),
(3,3,0,'Outbid: it offers 30.00, and winners pay 60.94 on average for that space. It needs 3 slots with 300 free, and only 1 is left.','volt',NULL,'standard','bikes',300,3,30.00),
(3,6,1,'It runs in 1 of 4 slots.','late',NULL,'standard',NULL,200,1,5.00);
/*!40000 ALTER TABLE `decisions` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `deliveries`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `deliveries` (
  `zone` varchar(64) NOT NULL,
  `day` date NOT NULL,
  `bid_id` bigint(20) NOT NULL,
  `name` varchar(200) NOT NULL,
  `advertiser` varchar(200) DEFAULT NULL,
  `scheduled` bigint(20) NOT NULL,
  `views` bigint(20) NOT NULL,
  `clicks` bigint(20) NOT NULL,
  PRIMARY KEY (`zone`,`day`,`bid_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `deliveries` WRITE;
/*!40000 ALTER TABLE `deliveries` DISABLE KEYS */;
INSERT INTO `deliveries` VALUES
('sidebar','2027-03-01',1,'harbor',NULL,1,1,1),
('sidebar','2027-03-01',2,'fern','Fern & Söhne',1,0,0),
('sidebar','2027-03-01',4,'gone',NULL,1,0,0);
/*!40000 ALTER TABLE `deliveries` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `images`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `images` (
  `hash` varchar(64) NOT NULL,
  `media_type` varchar(32) NOT NULL,
  `width` int(11) NOT NULL,
  `height` int(11) NOT NULL,
  `content` mediumblob NOT NULL,
  PRIMARY KEY (`hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `images` WRITE;
/*!40000 ALTER TABLE `images` DISABLE KEYS */;
INSERT INTO `images` VALUES
('e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c','image/png',300,250,0x89504E470D0A1A0A0000000D494844520000012C000000FA01000000003316475E0000002049444154789CEDC1010D000000C2A0F74F6D0F07140000000000000000003F062616000183C2F19D0000000049454E44AE426082);
/*!40000 ALTER TABLE `images` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `leases`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `leases` (
  `zone` varchar(64) NOT NULL,
  `holder` varchar(200) NOT NULL,
  `expires_at` datetime NOT NULL,
  PRIMARY KEY (`zone`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `leases` WRITE;
/*!40000 ALTER TABLE `leases` DISABLE KEYS */;
/*!40000 ALTER TABLE `leases` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `losing_bids`;
/*!50001 DROP VIEW IF EXISTS `losing_bids`*/;
SET @saved_cs_client     = @@character_set_client;
SET character_set_client = utf8mb4;
/*!50001 CREATE VIEW `losing_bids` AS SELECT
 NULL AS `zone`,
 NULL AS `bid_id`,
 NULL AS `name`,
 NULL AS `advertiser`,
 NULL AS `kind`,
 NULL AS `height`,
 NULL AS `frequency`,
 NULL AS `price`,
 NULL AS `reason`,
 NULL AS `plan_id`,
 NULL AS `starts_at`,
 NULL AS `ends_at` */;
SET character_set_client = @saved_cs_client;
DROP TABLE IF EXISTS `on_air`;
/*!50001 DROP VIEW IF EXISTS `on_air`*/;
SET @saved_cs_client     = @@character_set_client;
SET character_set_client = utf8mb4;
/*!50001 CREATE VIEW `on_air` AS SELECT
 NULL AS `zone`,
 NULL AS `bid_id`,
 NULL AS `name`,
 NULL AS `advertiser`,
 NULL AS `kind`,
 NULL AS `height`,
 NULL AS `frequency`,
 NULL AS `share_percent`,
 NULL AS `price`,
 NULL AS `plan_id`,
 NULL AS `starts_at`,
 NULL AS `ends_at` */;
SET character_set_client = @saved_cs_client;
DROP TABLE IF EXISTS `plans`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `plans` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone` varchar(64) NOT NULL,
  `starts_at` datetime NOT NULL,
  `ends_at` datetime NOT NULL,
  `version` int(11) NOT NULL,
  `planned_at` datetime NOT NULL,
  `superseded_at` datetime DEFAULT NULL,
  `first_planned_at` datetime NOT NULL,
  `height` int(11) NOT NULL,
  `slots` int(11) NOT NULL,
  `width` int(11) NOT NULL,
  `interval_seconds` int(11) NOT NULL,
  `timezone` varchar(64) NOT NULL,
  `algorithm` varchar(32) NOT NULL,
  `priced` tinyint(1) NOT NULL,
  `value` decimal(20,2) NOT NULL,
  `bound` decimal(20,2) NOT NULL,
  `optimal` tinyint(1) NOT NULL,
  `ga_lsmf_value` decimal(20,2) DEFAULT NULL,
  `fill` double NOT NULL,
  `seconds` double NOT NULL,
  `origin` varchar(16) NOT NULL,
  `failure` text DEFAULT NULL,
  `fingerprint` varchar(64) NOT NULL,
  `rotation` mediumtext NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `version_is_unique_in_its_horizon` (`zone`,`starts_at`,`version`),
  KEY `plans_by_end` (`zone`,`ends_at`)
) ENGINE=InnoDB AUTO_INCREMENT=4 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `plans` WRITE;
/*!40000 ALTER TABLE `plans` DISABLE KEYS */;
INSERT INTO `plans` VALUES
(1,'sidebar','2027-03-01 00:00:00','2027-03-02 00:00:00',1,'2027-03-01 12:00:00','2027-03-01 23:00:00','2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,111.10,140.10,0,NULL,0.6666666666666666,0.0031781440002305317,'solved',NULL,'5ffcecb33bd15f46b31f191809c98637463ce1510a58daaffdf1e19297d2814f','[0,2,1,3]'),
(2,'sidebar','2027-03-01 00:00:00','2027-03-02 00:00:00',2,'2027-03-01 23:00:00',NULL,'2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,115.10,144.10,0,NULL,0.7083333333333334,0.012175371000012092,'extended',NULL,'302d7d5be94f8d3a077010b874af81737fb93d71981b64108836f8b956907815','[0,2,1,3]'),
(3,'sidebar','2027-03-02 00:00:00','2027-03-03 00:00:00',1,'2027-03-01 23:00:00',NULL,'2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,115.10,140.10,0,NULL,0.7083333333333334,0.0025470500004303176,'solved',NULL,'698f33732794162e24d708cf80aeaa78a8f1d0f6f6bb89f1dbb1043c3d1bd4a5','[0,2,1,3]');
/*!40000 ALTER TABLE `plans` ENABLE KEYS */;
UNLOCK TABLES;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER plans_after_insert AFTER INSERT ON plans FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER plans_after_update AFTER UPDATE ON plans FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER plans_after_delete AFTER DELETE ON plans FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT OLD.zone;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `receipts`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `receipts` (
  `digest` bigint(20) NOT NULL,
  `expires_at` datetime NOT NULL,
  PRIMARY KEY (`digest`),
  KEY `receipts_by_expiry` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `receipts` WRITE;
/*!40000 ALTER TABLE `receipts` DISABLE KEYS */;
INSERT INTO `receipts` VALUES
(-3875416393276862979,'2027-03-01 12:30:20'),
(-282789921208843262,'2027-03-01 12:30:20');
/*!40000 ALTER TABLE `receipts` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `signing_keys`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `signing_keys` (
  `id` int(11) NOT NULL,
  `secret` varchar(64) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `signing_keys` WRITE;
/*!40000 ALTER TABLE `signing_keys` DISABLE KEYS */;
INSERT INTO `signing_keys` VALUES
(1,'for-this-dump-only');
/*!40000 ALTER TABLE `signing_keys` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `uptimes`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `uptimes` (
  `zone` varchar(64) NOT NULL,
  `starts_at` datetime NOT NULL,
  `ends_at` datetime NOT NULL,
  PRIMARY KEY (`zone`,`starts_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `uptimes` WRITE;
/*!40000 ALTER TABLE `uptimes` DISABLE KEYS */;
INSERT INTO `uptimes` VALUES
('sidebar','2027-03-01 12:00:00','2027-03-01 12:00:20');
/*!40000 ALTER TABLE `uptimes` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `zone_fill`;
/*!50001 DROP VIEW IF EXISTS `zone_fill`*/;
SET @saved_cs_client     = @@character_set_client;
SET character_set_client = utf8mb4;
/*!50001 CREATE VIEW `zone_fill` AS SELECT
 NULL AS `zone`,
 NULL AS `fill_percent`,
 NULL AS `value`,
 NULL AS `bound`,
 NULL AS `gap_percent`,
 NULL AS `optimal`,
 NULL AS `plan_id`,
 NULL AS `starts_at`,
 NULL AS `ends_at` */;
SET character_set_client = @saved_cs_client;
DROP TABLE IF EXISTS `zones`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `zones` (
  `name` varchar(64) NOT NULL,
  `height` int(11) NOT NULL,
  `slots` int(11) NOT NULL,
  `width` int(11) NOT NULL DEFAULT 300,
  `interval_seconds` int(11) NOT NULL DEFAULT 20,
  `horizon_cron` varchar(200) NOT NULL DEFAULT '0 0 * * *',
  `timezone` varchar(64) NOT NULL DEFAULT 'UTC',
  `lead_seconds` int(11) NOT NULL DEFAULT 3600,
  `algorithm` varchar(32) NOT NULL DEFAULT 'auto',
  `solve_seconds` double NOT NULL DEFAULT 10,
  `setup_seconds` int(11) NOT NULL DEFAULT 600,
  `replan` tinyint(1) NOT NULL DEFAULT 0,
  `paused` tinyint(1) NOT NULL DEFAULT 0,
  PRIMARY KEY (`name`),
  CONSTRAINT `name_is_letters_digits_dots_dashes_or_underscores` CHECK (`name` regexp '^[A-Za-z0-9]' and !(`name` regexp '[^A-Za-z0-9._-]')),
  CONSTRAINT `height_is_1_to_100000` CHECK (`height` between 1 and 100000),
  CONSTRAINT `slots_is_1_to_86400` CHECK (`slots` between 1 and 86400),
  CONSTRAINT `width_is_1_to_100000` CHECK (`width` between 1 and 100000),
  CONSTRAINT `interval_seconds_is_1_to_31622400` CHECK (`interval_seconds` between 1 and 31622400),
  CONSTRAINT `lead_seconds_is_0_to_31622400` CHECK (`lead_seconds` between 0 and 31622400),
  CONSTRAINT `setup_seconds_is_0_to_31622400` CHECK (`setup_seconds` between 0 and 31622400),
  CONSTRAINT `solve_seconds_is_0_to_86400` CHECK (`solve_seconds` between 0 and 86400),
  CONSTRAINT `algorithm_is_a_known_one` CHECK (`algorithm` in ('auto','subset-lslf','lsmf','ga','ga-lslf','ga-lsmf','ip')),
  CONSTRAINT `replan_is_true_or_false` CHECK (`replan` in (0,1)),
  CONSTRAINT `paused_is_true_or_false` CHECK (`paused` in (0,1))
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `zones` WRITE;
/*!40000 ALTER TABLE `zones` DISABLE KEYS */;
INSERT INTO `zones` VALUES
('sidebar',600,4,300,20,'0 0 * * *','Europe/London',3600,'lsmf',10,0,0,0);
/*!40000 ALTER TABLE `zones` ENABLE KEYS */;
UNLOCK TABLES;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_insert AFTER INSERT ON zones FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.name;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_update AFTER UPDATE ON zones FOR EACH ROW BEGIN INSERT INTO changes (zone) SELECT NEW.name; UPDATE plans SET superseded_at = UTC_TIMESTAMP() WHERE zone = OLD.name AND superseded_at IS NULL AND NEW.name <> OLD.name;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
/*!50003 SET @saved_cs_client      = @@character_set_client */ ;
/*!50003 SET @saved_cs_results     = @@character_set_results */ ;
/*!50003 SET @saved_col_connection = @@collation_connection */ ;
/*!50003 SET character_set_client  = utf8mb4 */ ;
/*!50003 SET character_set_results = utf8mb4 */ ;
/*!50003 SET collation_connection  = utf8mb4_general_ci */ ;
/*!50003 SET @saved_sql_mode       = @@sql_mode */ ;
/*!50003 SET sql_mode              = 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_AUTO_CREATE_USER,NO_ENGINE_SUBSTITUTION' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_delete AFTER DELETE ON zones FOR EACH ROW BEGIN UPDATE plans SET superseded_at = UTC_TIMESTAMP() WHERE zone = OLD.name AND superseded_at IS NULL;  END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
/*!50001 DROP VIEW IF EXISTS `losing_bids`*/;
/*!50001 SET @saved_cs_client          = @@character_set_client */;
/*!50001 SET @saved_cs_results         = @@character_set_results */;
/*!50001 SET @saved_col_connection     = @@collation_connection */;
/*!50001 SET character_set_client      = utf8mb4 */;
/*!50001 SET character_set_results     = utf8mb4 */;
/*!50001 SET collation_connection      = utf8mb4_general_ci */;
/*!50001 CREATE ALGORITHM=UNDEFINED */
/*!50013  SQL SECURITY DEFINER */
/*!50001 VIEW `losing_bids` AS select `p`.`zone` AS `zone`,`d`.`bid_id` AS `bid_id`,`d`.`name` AS `name`,`d`.`advertiser` AS `advertiser`,`d`.`kind` AS `kind`,`d`.`height` AS `height`,`d`.`frequency` AS `frequency`,`d`.`price` AS `price`,`d`.`reason` AS `reason`,`p`.`id` AS `plan_id`,`p`.`starts_at` AS `starts_at`,`p`.`ends_at` AS `ends_at` from ((`plans` `p` join `decisions` `d` on(`d`.`plan_id` = `p`.`id`)) join `bids` `b` on(`b`.`id` = `d`.`bid_id` and `b`.`zone` = `p`.`zone`)) where `p`.`superseded_at` is null and `p`.`ends_at` > utc_timestamp() and `d`.`won` = 0 */;
/*!50001 SET character_set_client      = @saved_cs_client */;
/*!50001 SET character_set_results     = @saved_cs_results */;
/*!50001 SET collation_connection      = @saved_col_connection */;
/*!50001 DROP VIEW IF EXISTS `on_air`*/;
/*!50001 SET @saved_cs_client          = @@character_set_client */;
/*!50001 SET @saved_cs_results         = @@character_set_results */;
/*!50001 SET @saved_col_connection     = @@collation_connection */;
/*!50001 SET character_set_client      = utf8mb4 */;
/*!50001 SET character_set_results     = utf8mb4 */;
/*!50001 SET collation_connection      = utf8mb4_general_ci */;
/*!50001 CREATE ALGORITHM=UNDEFINED */
/*!50013  SQL SECURITY DEFINER */
/*!50001 VIEW `on_air` AS select `p`.`zone` AS `zone`,`b`.`id` AS `bid_id`,`b`.`name` AS `name`,`b`.`advertiser` AS `advertiser`,`d`.`kind` AS `kind`,`d`.`height` AS `height`,`d`.`frequency` AS `frequency`,round(100.0 * `d`.`frequency` / `p`.`slots`,2) AS `share_percent`,`d`.`price` AS `price`,`p`.`id` AS `plan_id`,`p`.`starts_at` AS `starts_at`,`p`.`ends_at` AS `ends_at` from (((`plans` `p` join `zones` `z` on(`z`.`name` = `p`.`zone`)) join `decisions` `d` on(`d`.`plan_id` = `p`.`id`)) join `bids` `b` on(`b`.`id` = `d`.`bid_id` and `b`.`zone` = `p`.`zone`)) where `p`.`superseded_at` is null and `p`.`starts_at` <= utc_timestamp() and `p`.`ends_at` > utc_timestamp() and `d`.`won` <> 0 and `z`.`paused` = 0 and `b`.`paused` = 0 and `b`.`height` = `d`.`height` and (`b`.`last_day` is null or `b`.`last_day` >= cast(utc_timestamp() - interval 12 hour as date)) */;
/*!50001 SET character_set_client      = @saved_cs_client */;
/*!50001 SET character_set_results     = @saved_cs_results */;
/*!50001 SET collation_connection      = @saved_col_connection */;
/*!50001 DROP VIEW IF EXISTS `zone_fill`*/;
/*!50001 SET @saved_cs_client          = @@character_set_client */;
/*!50001 SET @saved_cs_results         = @@character_set_results */;
/*!50001 SET @saved_col_connection     = @@collation_connection */;
/*!50001 SET character_set_client      = utf8mb4 */;
/*!50001 SET character_set_results     = utf8mb4 */;
/*!50001 SET collation_connection      = utf8mb4_general_ci */;
/*!50001 CREATE ALGORITHM=UNDEFINED */
/*!50013  SQL SECURITY DEFINER */
/*!50001 VIEW `zone_fill` AS select `p`.`zone` AS `zone`,round(cast(100 * `p`.`fill` as decimal(9,4)),2) AS `fill_percent`,`p`.`value` AS `value`,`p`.`bound` AS `bound`,round(100.0 * (`p`.`bound` - `p`.`value`) / nullif(`p`.`bound`,0),2) AS `gap_percent`,`p`.`optimal` AS `optimal`,`p`.`id` AS `plan_id`,`p`.`starts_at` AS `starts_at`,`p`.`ends_at` AS `ends_at` from `plans` `p` where `p`.`superseded_at` is null and `p`.`ends_at` > utc_timestamp() */;
/*!50001 SET character_set_client      = @saved_cs_client */;
/*!50001 SET character_set_results     = @saved_cs_results */;
/*!50001 SET collation_connection      = @saved_col_connection */;
/*!40103 SET TIME_ZONE=@OLD_TIME_ZONE */;
/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
/*!40014 SET FOREIGN_KEY_CHECKS=@OLD_FOREIGN_KEY_CHECKS */;
/*!40014 SET UNIQUE_CHECKS=@OLD_UNIQUE_CHECKS */;
/*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;
/*!40101 SET CHARACTER_SET_RESULTS=@OLD_CHARACTER_SET_RESULTS */;
/*!40101 SET COLLATION_CONNECTION=@OLD_COLLATION_CONNECTION */;
/*!40111 SET SQL_NOTES=@OLD_SQL_NOTES */;
