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
DROP TABLE IF EXISTS `adjustments`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `adjustments` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `advertiser` varchar(200) DEFAULT NULL,
  `month` date NOT NULL,
  `amount` decimal(12,2) NOT NULL,
  `note` text NOT NULL,
  `deal` varchar(200) DEFAULT NULL,
  `made_at` datetime NOT NULL DEFAULT utc_timestamp(),
  `author` varchar(100) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `adjustments_by_month` (`month`),
  CONSTRAINT `month_is_1970_to_9999` CHECK (`month` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `month_is_given_by_its_first_day` CHECK (extract(day from `month`) = 1),
  CONSTRAINT `amount_is_a_number_within_10_billion` CHECK (`amount` > -10000000000 and `amount` < 10000000000)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `adjustments` WRITE;
/*!40000 ALTER TABLE `adjustments` DISABLE KEYS */;
INSERT INTO `adjustments` VALUES
(1,'Café Noir','2027-03-01',-25.00,'Late',NULL,'2027-03-01 12:00:00',NULL);
/*!40000 ALTER TABLE `adjustments` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER adjustments_before_insert_guard BEFORE INSERT ON adjustments FOR EACH ROW BEGIN
IF NEW.month <= (SELECT closed_through FROM bookkeeping LOCK IN SHARE MODE) THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER adjustments_after_insert_log AFTER INSERT ON adjustments FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'adjustments', 'insert', NEW.id, NULL, NULL, NULL, NULL, NULL, json_object('id', NEW.id, 'month', NEW.month, 'amount', NEW.amount, 'advertiser', NEW.advertiser, 'deal', NEW.deal, 'note', NEW.note), @bannerd_author);
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER adjustments_before_update_guard BEFORE UPDATE ON adjustments FOR EACH ROW BEGIN
IF OLD.month <= (SELECT closed_through FROM bookkeeping LOCK IN SHARE MODE) OR NEW.month <= (SELECT closed_through FROM bookkeeping LOCK IN SHARE MODE) THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER adjustments_after_update_log AFTER UPDATE ON adjustments FOR EACH ROW BEGIN
IF NOT (OLD.id <=> NEW.id) OR NOT (OLD.month <=> NEW.month) OR NOT (OLD.amount <=> NEW.amount) OR NOT (OLD.advertiser <=> NEW.advertiser) OR NOT (OLD.deal <=> NEW.deal) OR NOT (OLD.note <=> NEW.note) THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'adjustments', 'update', NEW.id, NULL, NULLIF(NULL, NULL), NULL, NULL, json_object('id', OLD.id, 'month', OLD.month, 'amount', OLD.amount, 'advertiser', OLD.advertiser, 'deal', OLD.deal, 'note', OLD.note), json_object('id', NEW.id, 'month', NEW.month, 'amount', NEW.amount, 'advertiser', NEW.advertiser, 'deal', NEW.deal, 'note', NEW.note), @bannerd_author); END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER adjustments_before_delete_guard BEFORE DELETE ON adjustments FOR EACH ROW BEGIN
IF OLD.month <= (SELECT closed_through FROM bookkeeping LOCK IN SHARE MODE) THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER adjustments_after_delete_log AFTER DELETE ON adjustments FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'adjustments', 'delete', OLD.id, NULL, NULL, NULL, NULL, json_object('id', OLD.id, 'month', OLD.month, 'amount', OLD.amount, 'advertiser', OLD.advertiser, 'deal', OLD.deal, 'note', OLD.note), NULL, @bannerd_author);
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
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
('0003');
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
(4,0,1),
(4,1,1),
(7,0,1),
(7,1,1),
(9,0,2),
(9,1,2),
(9,2,2),
(9,3,2),
(9,0,3),
(9,1,3),
(9,0,5),
(10,0,2),
(10,1,2),
(10,2,2),
(10,3,2),
(10,0,3),
(10,1,3),
(10,2,7),
(11,0,2),
(11,1,2),
(11,2,2),
(11,3,2),
(11,0,3),
(11,1,3),
(11,2,7);
/*!40000 ALTER TABLE `assignments` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `balances`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `balances` (
  `bid_id` bigint(20) NOT NULL,
  `as_of` datetime NOT NULL,
  `balance` text NOT NULL,
  PRIMARY KEY (`bid_id`,`as_of`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `balances` WRITE;
/*!40000 ALTER TABLE `balances` DISABLE KEYS */;
/*!40000 ALTER TABLE `balances` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `bids`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `bids` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone` varchar(64) NOT NULL,
  `name` varchar(200) NOT NULL,
  `height` int(11) DEFAULT NULL,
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
  `deal` varchar(200) DEFAULT NULL,
  `hours` text DEFAULT NULL,
  `price_per` varchar(16) NOT NULL DEFAULT 'horizon',
  `width` int(11) DEFAULT NULL,
  `narrow_image_url` varchar(2000) DEFAULT NULL,
  `narrow_image_hash` varchar(64) DEFAULT NULL,
  `video_url` varchar(2000) DEFAULT NULL,
  `video_hash` varchar(64) DEFAULT NULL,
  `html` mediumtext DEFAULT NULL,
  `zip_hash` varchar(64) DEFAULT NULL,
  `tracker_url` varchar(2000) DEFAULT NULL,
  `views_goal` int(11) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `name_is_unique_in_its_zone` (`zone`,`name`),
  KEY `image_exists` (`image_hash`),
  KEY `narrow_image_exists` (`narrow_image_hash`),
  KEY `video_exists` (`video_hash`),
  KEY `bids_by_deal` (`deal`),
  KEY `zip_exists` (`zip_hash`),
  KEY `bids_by_end` (`zone`,`last_day`),
  KEY `bids_with_goals` (`views_goal`),
  CONSTRAINT `deal_exists` FOREIGN KEY (`deal`) REFERENCES `deals` (`name`) ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT `image_exists` FOREIGN KEY (`image_hash`) REFERENCES `images` (`hash`),
  CONSTRAINT `narrow_image_exists` FOREIGN KEY (`narrow_image_hash`) REFERENCES `images` (`hash`),
  CONSTRAINT `video_exists` FOREIGN KEY (`video_hash`) REFERENCES `videos` (`hash`),
  CONSTRAINT `zip_exists` FOREIGN KEY (`zip_hash`) REFERENCES `zips` (`hash`),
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
  CONSTRAINT `paused_is_true_or_false` CHECK (`paused` in (0,1)),
  CONSTRAINT `click_url_starts_with_http_https_mailto_or_tel` CHECK (lcase(substr(`click_url`,1,7)) = 'http://' or lcase(substr(`click_url`,1,8)) = 'https://' or lcase(substr(`click_url`,1,7)) = 'mailto:' or lcase(substr(`click_url`,1,4)) = 'tel:'),
  CONSTRAINT `narrow_image_url_starts_with_http_or_https` CHECK (lcase(substr(`narrow_image_url`,1,7)) = 'http://' or lcase(substr(`narrow_image_url`,1,8)) = 'https://'),
  CONSTRAINT `video_url_starts_with_http_or_https` CHECK (lcase(substr(`video_url`,1,7)) = 'http://' or lcase(substr(`video_url`,1,8)) = 'https://'),
  CONSTRAINT `width_is_1_to_2147483647` CHECK (`width` between 1 and 2147483647),
  CONSTRAINT `height_or_width_is_given` CHECK (`height` is not null or `width` is not null),
  CONSTRAINT `price_per_flight_needs_first_day_and_last_day` CHECK (`price_per` <> 'flight' or `first_day` is not null and `last_day` is not null),
  CONSTRAINT `views_goal_is_1_to_2147483647` CHECK (`views_goal` between 1 and 2147483647),
  CONSTRAINT `price_per_is_horizon_day_week_month_flight_or_thousand` CHECK (`price_per` in ('horizon','day','week','month','flight','thousand')),
  CONSTRAINT `price_per_thousand_needs_views_goal` CHECK (`price_per` <> 'thousand' or `views_goal` is not null),
  CONSTRAINT `views_goal_needs_first_day_and_last_day` CHECK (`views_goal` is null or `first_day` is not null and `last_day` is not null),
  CONSTRAINT `views_goal_needs_a_guarantee` CHECK (`views_goal` is null or `kind` <> 'house'),
  CONSTRAINT `tracker_url_starts_with_http_or_https` CHECK (lcase(substr(`tracker_url`,1,7)) = 'http://' or lcase(substr(`tracker_url`,1,8)) = 'https://')
) ENGINE=InnoDB AUTO_INCREMENT=8 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `bids` WRITE;
/*!40000 ALTER TABLE `bids` DISABLE KEYS */;
INSERT INTO `bids` VALUES
(1,'lobby','cafe',NULL,2,400.00,'standard',NULL,NULL,'2027-03-01','2027-03-31',NULL,NULL,NULL,NULL,NULL,0,'cafe-spring','Mon-Fri 07:00-14:00','month',300,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL),
(2,'sidebar','harbor',250,4,70.10,'guaranteed',NULL,NULL,NULL,NULL,NULL,NULL,'e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c','https://example.com/',NULL,0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL),
(3,'sidebar','fern',250,2,40.00,'standard','Fern & Söhne','bikes',NULL,NULL,NULL,NULL,NULL,NULL,'It\'s <steel> 🚲',0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL),
(4,'sidebar','volt',300,3,30.00,'standard',NULL,'bikes','2027-03-01','2027-03-31',NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL),
(6,'sidebar','house',100,NULL,NULL,'house',NULL,NULL,NULL,NULL,'* * * * 1-5',NULL,NULL,NULL,'Your ad here',0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL),
(7,'sidebar','late',200,1,5.00,'standard',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,NULL,NULL,'horizon',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER bids_after_insert AFTER INSERT ON bids FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'bids', 'insert', NEW.id, NEW.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_object('id', NEW.id, 'zone', NEW.zone, 'name', NEW.name, 'height', NEW.height, 'frequency', NEW.frequency, 'price', NEW.price, 'kind', NEW.kind, 'advertiser', NEW.advertiser, 'category', NEW.category, 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'daypart', NEW.daypart, 'image_url', NEW.image_url, 'image_hash', NEW.image_hash, 'click_url', NEW.click_url, 'caption', NEW.caption, 'paused', NEW.paused IS TRUE, 'deal', NEW.deal, 'hours', NEW.hours, 'price_per', NEW.price_per, 'width', NEW.width, 'narrow_image_url', NEW.narrow_image_url, 'narrow_image_hash', NEW.narrow_image_hash, 'video_url', NEW.video_url, 'video_hash', NEW.video_hash, 'html', NEW.html, 'zip_hash', NEW.zip_hash, 'tracker_url', NEW.tracker_url, 'views_goal', NEW.views_goal), @bannerd_author);
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER bids_after_update AFTER UPDATE ON bids FOR EACH ROW BEGIN
IF NOT (OLD.id <=> NEW.id) OR NOT (OLD.zone <=> NEW.zone) OR NOT (OLD.name <=> NEW.name) OR NOT (OLD.height <=> NEW.height) OR NOT (OLD.frequency <=> NEW.frequency) OR NOT (OLD.price <=> NEW.price) OR NOT (OLD.kind <=> NEW.kind) OR NOT (OLD.advertiser <=> NEW.advertiser) OR NOT (OLD.category <=> NEW.category) OR NOT (OLD.first_day <=> NEW.first_day) OR NOT (OLD.last_day <=> NEW.last_day) OR NOT (OLD.daypart <=> NEW.daypart) OR NOT (OLD.image_url <=> NEW.image_url) OR NOT (OLD.image_hash <=> NEW.image_hash) OR NOT (OLD.click_url <=> NEW.click_url) OR NOT (OLD.caption <=> NEW.caption) OR NOT (OLD.paused <=> NEW.paused) OR NOT (OLD.deal <=> NEW.deal) OR NOT (OLD.hours <=> NEW.hours) OR NOT (OLD.price_per <=> NEW.price_per) OR NOT (OLD.width <=> NEW.width) OR NOT (OLD.narrow_image_url <=> NEW.narrow_image_url) OR NOT (OLD.narrow_image_hash <=> NEW.narrow_image_hash) OR NOT (OLD.video_url <=> NEW.video_url) OR NOT (OLD.video_hash <=> NEW.video_hash) OR NOT (OLD.html <=> NEW.html) OR NOT (OLD.zip_hash <=> NEW.zip_hash) OR NOT (OLD.tracker_url <=> NEW.tracker_url) OR NOT (OLD.views_goal <=> NEW.views_goal) THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'bids', 'update', NEW.id, NEW.zone, NULLIF(OLD.zone, NEW.zone), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1)), json_object('id', OLD.id, 'zone', OLD.zone, 'name', OLD.name, 'height', OLD.height, 'frequency', OLD.frequency, 'price', OLD.price, 'kind', OLD.kind, 'advertiser', OLD.advertiser, 'category', OLD.category, 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'daypart', OLD.daypart, 'image_url', OLD.image_url, 'image_hash', OLD.image_hash, 'click_url', OLD.click_url, 'caption', OLD.caption, 'paused', OLD.paused IS TRUE, 'deal', OLD.deal, 'hours', OLD.hours, 'price_per', OLD.price_per, 'width', OLD.width, 'narrow_image_url', OLD.narrow_image_url, 'narrow_image_hash', OLD.narrow_image_hash, 'video_url', OLD.video_url, 'video_hash', OLD.video_hash, 'html', OLD.html, 'zip_hash', OLD.zip_hash, 'tracker_url', OLD.tracker_url, 'views_goal', OLD.views_goal), json_object('id', NEW.id, 'zone', NEW.zone, 'name', NEW.name, 'height', NEW.height, 'frequency', NEW.frequency, 'price', NEW.price, 'kind', NEW.kind, 'advertiser', NEW.advertiser, 'category', NEW.category, 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'daypart', NEW.daypart, 'image_url', NEW.image_url, 'image_hash', NEW.image_hash, 'click_url', NEW.click_url, 'caption', NEW.caption, 'paused', NEW.paused IS TRUE, 'deal', NEW.deal, 'hours', NEW.hours, 'price_per', NEW.price_per, 'width', NEW.width, 'narrow_image_url', NEW.narrow_image_url, 'narrow_image_hash', NEW.narrow_image_hash, 'video_url', NEW.video_url, 'video_hash', NEW.video_hash, 'html', NEW.html, 'zip_hash', NEW.zip_hash, 'tracker_url', NEW.tracker_url, 'views_goal', NEW.views_goal), @bannerd_author); END IF;
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
IF OLD.zone <> NEW.zone THEN INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, '')); END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER bids_before_delete BEFORE DELETE ON bids FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT UTC_TIMESTAMP(), 'creatives', 'delete', design.id, (SELECT zone FROM bids WHERE bids.id = design.bid_id), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = (SELECT zone FROM bids WHERE bids.id = design.bid_id) ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', design.id, 'bid_id', design.bid_id, 'name', design.name, 'image_url', design.image_url, 'image_hash', design.image_hash, 'narrow_image_url', design.narrow_image_url, 'narrow_image_hash', design.narrow_image_hash, 'video_url', design.video_url, 'video_hash', design.video_hash, 'caption', design.caption, 'click_url', design.click_url, 'first_day', design.first_day, 'last_day', design.last_day, 'paused', design.paused IS TRUE, 'html', design.html, 'zip_hash', design.zip_hash, 'tracker_url', design.tracker_url), NULL, @bannerd_author FROM bids line JOIN creatives design ON design.bid_id = line.id WHERE line.id = OLD.id;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER bids_after_delete AFTER DELETE ON bids FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'bids', 'delete', OLD.id, OLD.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', OLD.id, 'zone', OLD.zone, 'name', OLD.name, 'height', OLD.height, 'frequency', OLD.frequency, 'price', OLD.price, 'kind', OLD.kind, 'advertiser', OLD.advertiser, 'category', OLD.category, 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'daypart', OLD.daypart, 'image_url', OLD.image_url, 'image_hash', OLD.image_hash, 'click_url', OLD.click_url, 'caption', OLD.caption, 'paused', OLD.paused IS TRUE, 'deal', OLD.deal, 'hours', OLD.hours, 'price_per', OLD.price_per, 'width', OLD.width, 'narrow_image_url', OLD.narrow_image_url, 'narrow_image_hash', OLD.narrow_image_hash, 'video_url', OLD.video_url, 'video_hash', OLD.video_hash, 'html', OLD.html, 'zip_hash', OLD.zip_hash, 'tracker_url', OLD.tracker_url, 'views_goal', OLD.views_goal), NULL, @bannerd_author);
INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, ''));
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `bookings`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `bookings` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `made_at` datetime NOT NULL,
  `unattended` tinyint(1) NOT NULL,
  `booked` int(11) NOT NULL,
  `declined` int(11) NOT NULL,
  `value` decimal(20,2) NOT NULL,
  `bound` decimal(20,2) NOT NULL,
  `seconds` double NOT NULL,
  `failure` text DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `bookings` WRITE;
/*!40000 ALTER TABLE `bookings` DISABLE KEYS */;
INSERT INTO `bookings` VALUES
(1,'2027-03-01 12:00:00',0,1,0,387.58,387.58,0.021069214000817738,NULL);
/*!40000 ALTER TABLE `bookings` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `bookkeeping`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `bookkeeping` (
  `id` int(11) NOT NULL,
  `closed_through` date DEFAULT NULL,
  `currency` varchar(8) DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `bookkeeping` WRITE;
/*!40000 ALTER TABLE `bookkeeping` DISABLE KEYS */;
INSERT INTO `bookkeeping` VALUES
(1,NULL,NULL);
/*!40000 ALTER TABLE `bookkeeping` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `changes`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `changes` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone` varchar(64) NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=27 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `changes` WRITE;
/*!40000 ALTER TABLE `changes` DISABLE KEYS */;
INSERT INTO `changes` VALUES
(1,'lobby'),
(2,'lobby'),
(3,'lobby'),
(4,'lobby'),
(5,'lobby'),
(6,'lobby'),
(7,'lobby'),
(8,'lobby'),
(9,'lobby'),
(10,'lobby'),
(11,'lobby'),
(12,'lobby'),
(13,'lobby'),
(14,'lobby'),
(15,'sidebar'),
(16,'sidebar'),
(17,'sidebar'),
(18,'sidebar'),
(19,'sidebar'),
(20,'sidebar'),
(21,'sidebar'),
(22,'sidebar'),
(23,'sidebar'),
(24,'sidebar'),
(25,'sidebar'),
(26,'sidebar');
/*!40000 ALTER TABLE `changes` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `closed_months`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `closed_months` (
  `month` date NOT NULL,
  `closed_at` datetime NOT NULL DEFAULT utc_timestamp(),
  `author` varchar(100) DEFAULT NULL,
  PRIMARY KEY (`month`),
  CONSTRAINT `month_is_1970_to_9999` CHECK (`month` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `month_is_given_by_its_first_day` CHECK (extract(day from `month`) = 1)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `closed_months` WRITE;
/*!40000 ALTER TABLE `closed_months` DISABLE KEYS */;
/*!40000 ALTER TABLE `closed_months` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER closed_months_after_insert AFTER INSERT ON closed_months FOR EACH ROW BEGIN
IF EXISTS (SELECT 1 FROM zone_identities z WHERE NOT finished AND (posted_through < ((NEW.month + INTERVAL 1 month) + INTERVAL -1 day) OR posted_through IS NULL AND EXISTS (SELECT 1 FROM edits WHERE zone_id = z.id AND date(made_at) < (NEW.month + INTERVAL 1 month)))) OR date(UTC_TIMESTAMP()) < (NEW.month + INTERVAL 1 month) AND NOT EXISTS (SELECT 1 FROM zone_identities WHERE posted_through >= ((NEW.month + INTERVAL 1 month) + INTERVAL -1 day)) THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'This month is not over, or not posted in every zone. Run: bannerd close --month YYYY-MM'; END IF;
UPDATE bookkeeping SET closed_through = NEW.month WHERE closed_through IS NULL OR closed_through < NEW.month;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'closed_months', 'insert', NEW.month, NULL, NULL, NULL, NULL, NULL, json_object('month', NEW.month), @bannerd_author);
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER closed_months_before_update_guard BEFORE UPDATE ON closed_months FOR EACH ROW BEGIN
IF TRUE THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'A closed month cannot be opened again. Add an adjustment to an open month.'; END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER closed_months_before_delete_guard BEFORE DELETE ON closed_months FOR EACH ROW BEGIN
IF TRUE THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'A closed month cannot be opened again. Add an adjustment to an open month.'; END IF;
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `creatives`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `creatives` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `bid_id` bigint(20) NOT NULL,
  `name` varchar(200) DEFAULT NULL,
  `image_url` varchar(2000) DEFAULT NULL,
  `image_hash` varchar(64) DEFAULT NULL,
  `narrow_image_url` varchar(2000) DEFAULT NULL,
  `narrow_image_hash` varchar(64) DEFAULT NULL,
  `video_url` varchar(2000) DEFAULT NULL,
  `video_hash` varchar(64) DEFAULT NULL,
  `caption` varchar(1000) DEFAULT NULL,
  `click_url` varchar(2000) DEFAULT NULL,
  `first_day` date DEFAULT NULL,
  `last_day` date DEFAULT NULL,
  `paused` tinyint(1) NOT NULL DEFAULT 0,
  `html` mediumtext DEFAULT NULL,
  `zip_hash` varchar(64) DEFAULT NULL,
  `tracker_url` varchar(2000) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `creatives_image_exists` (`image_hash`),
  KEY `creatives_narrow_image_exists` (`narrow_image_hash`),
  KEY `creatives_video_exists` (`video_hash`),
  KEY `creatives_by_bid` (`bid_id`),
  KEY `creatives_zip_exists` (`zip_hash`),
  CONSTRAINT `bid_exists` FOREIGN KEY (`bid_id`) REFERENCES `bids` (`id`) ON DELETE CASCADE,
  CONSTRAINT `creatives_image_exists` FOREIGN KEY (`image_hash`) REFERENCES `images` (`hash`),
  CONSTRAINT `creatives_narrow_image_exists` FOREIGN KEY (`narrow_image_hash`) REFERENCES `images` (`hash`),
  CONSTRAINT `creatives_video_exists` FOREIGN KEY (`video_hash`) REFERENCES `videos` (`hash`),
  CONSTRAINT `creatives_zip_exists` FOREIGN KEY (`zip_hash`) REFERENCES `zips` (`hash`),
  CONSTRAINT `image_url_starts_with_http_or_https` CHECK (lcase(substr(`image_url`,1,7)) = 'http://' or lcase(substr(`image_url`,1,8)) = 'https://'),
  CONSTRAINT `narrow_image_url_starts_with_http_or_https` CHECK (lcase(substr(`narrow_image_url`,1,7)) = 'http://' or lcase(substr(`narrow_image_url`,1,8)) = 'https://'),
  CONSTRAINT `video_url_starts_with_http_or_https` CHECK (lcase(substr(`video_url`,1,7)) = 'http://' or lcase(substr(`video_url`,1,8)) = 'https://'),
  CONSTRAINT `click_url_starts_with_http_https_mailto_or_tel` CHECK (lcase(substr(`click_url`,1,7)) = 'http://' or lcase(substr(`click_url`,1,8)) = 'https://' or lcase(substr(`click_url`,1,7)) = 'mailto:' or lcase(substr(`click_url`,1,4)) = 'tel:'),
  CONSTRAINT `first_day_is_1970_to_9999` CHECK (`first_day` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `last_day_is_1970_to_9999` CHECK (`last_day` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `first_day_is_not_after_last_day` CHECK (`first_day` <= `last_day`),
  CONSTRAINT `paused_is_true_or_false` CHECK (`paused` in (0,1)),
  CONSTRAINT `tracker_url_starts_with_http_or_https` CHECK (lcase(substr(`tracker_url`,1,7)) = 'http://' or lcase(substr(`tracker_url`,1,8)) = 'https://')
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `creatives` WRITE;
/*!40000 ALTER TABLE `creatives` DISABLE KEYS */;
INSERT INTO `creatives` VALUES
(1,1,NULL,NULL,NULL,NULL,NULL,NULL,'d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321',NULL,NULL,NULL,NULL,0,NULL,NULL,NULL);
/*!40000 ALTER TABLE `creatives` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER creatives_after_insert AFTER INSERT ON creatives FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'creatives', 'insert', NEW.id, (SELECT zone FROM bids WHERE bids.id = NEW.bid_id), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = (SELECT zone FROM bids WHERE bids.id = NEW.bid_id) ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_object('id', NEW.id, 'bid_id', NEW.bid_id, 'name', NEW.name, 'image_url', NEW.image_url, 'image_hash', NEW.image_hash, 'narrow_image_url', NEW.narrow_image_url, 'narrow_image_hash', NEW.narrow_image_hash, 'video_url', NEW.video_url, 'video_hash', NEW.video_hash, 'caption', NEW.caption, 'click_url', NEW.click_url, 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'paused', NEW.paused IS TRUE, 'html', NEW.html, 'zip_hash', NEW.zip_hash, 'tracker_url', NEW.tracker_url), @bannerd_author);
INSERT INTO changes (zone) VALUES (COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), ''));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER creatives_after_update AFTER UPDATE ON creatives FOR EACH ROW BEGIN
IF NOT (OLD.id <=> NEW.id) OR NOT (OLD.bid_id <=> NEW.bid_id) OR NOT (OLD.name <=> NEW.name) OR NOT (OLD.image_url <=> NEW.image_url) OR NOT (OLD.image_hash <=> NEW.image_hash) OR NOT (OLD.narrow_image_url <=> NEW.narrow_image_url) OR NOT (OLD.narrow_image_hash <=> NEW.narrow_image_hash) OR NOT (OLD.video_url <=> NEW.video_url) OR NOT (OLD.video_hash <=> NEW.video_hash) OR NOT (OLD.caption <=> NEW.caption) OR NOT (OLD.click_url <=> NEW.click_url) OR NOT (OLD.first_day <=> NEW.first_day) OR NOT (OLD.last_day <=> NEW.last_day) OR NOT (OLD.paused <=> NEW.paused) OR NOT (OLD.html <=> NEW.html) OR NOT (OLD.zip_hash <=> NEW.zip_hash) OR NOT (OLD.tracker_url <=> NEW.tracker_url) THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'creatives', 'update', NEW.id, (SELECT zone FROM bids WHERE bids.id = NEW.bid_id), NULLIF((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM bids WHERE bids.id = NEW.bid_id)), (SELECT zone_id FROM zone_names WHERE zone_names.name = (SELECT zone FROM bids WHERE bids.id = NEW.bid_id) ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = (SELECT zone FROM bids WHERE bids.id = OLD.bid_id) ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = (SELECT zone FROM bids WHERE bids.id = NEW.bid_id) ORDER BY zone_names.id DESC LIMIT 1)), json_object('id', OLD.id, 'bid_id', OLD.bid_id, 'name', OLD.name, 'image_url', OLD.image_url, 'image_hash', OLD.image_hash, 'narrow_image_url', OLD.narrow_image_url, 'narrow_image_hash', OLD.narrow_image_hash, 'video_url', OLD.video_url, 'video_hash', OLD.video_hash, 'caption', OLD.caption, 'click_url', OLD.click_url, 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'paused', OLD.paused IS TRUE, 'html', OLD.html, 'zip_hash', OLD.zip_hash, 'tracker_url', OLD.tracker_url), json_object('id', NEW.id, 'bid_id', NEW.bid_id, 'name', NEW.name, 'image_url', NEW.image_url, 'image_hash', NEW.image_hash, 'narrow_image_url', NEW.narrow_image_url, 'narrow_image_hash', NEW.narrow_image_hash, 'video_url', NEW.video_url, 'video_hash', NEW.video_hash, 'caption', NEW.caption, 'click_url', NEW.click_url, 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'paused', NEW.paused IS TRUE, 'html', NEW.html, 'zip_hash', NEW.zip_hash, 'tracker_url', NEW.tracker_url), @bannerd_author); END IF;
INSERT INTO changes (zone) VALUES (COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), ''));
IF (SELECT zone FROM bids WHERE bids.id = OLD.bid_id) <> (SELECT zone FROM bids WHERE bids.id = NEW.bid_id) THEN INSERT INTO changes (zone) VALUES (COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), '')); END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER creatives_after_delete AFTER DELETE ON creatives FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'creatives', 'delete', OLD.id, (SELECT zone FROM bids WHERE bids.id = OLD.bid_id), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = (SELECT zone FROM bids WHERE bids.id = OLD.bid_id) ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', OLD.id, 'bid_id', OLD.bid_id, 'name', OLD.name, 'image_url', OLD.image_url, 'image_hash', OLD.image_hash, 'narrow_image_url', OLD.narrow_image_url, 'narrow_image_hash', OLD.narrow_image_hash, 'video_url', OLD.video_url, 'video_hash', OLD.video_hash, 'caption', OLD.caption, 'click_url', OLD.click_url, 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'paused', OLD.paused IS TRUE, 'html', OLD.html, 'zip_hash', OLD.zip_hash, 'tracker_url', OLD.tracker_url), NULL, @bannerd_author);
INSERT INTO changes (zone) VALUES (COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), ''));
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `dashboard_logins`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `dashboard_logins` (
  `cookie_hash` varchar(64) NOT NULL,
  `token_hash` varchar(64) DEFAULT NULL,
  `made_at` datetime NOT NULL,
  `ended` tinyint(1) NOT NULL DEFAULT 0,
  PRIMARY KEY (`cookie_hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `dashboard_logins` WRITE;
/*!40000 ALTER TABLE `dashboard_logins` DISABLE KEYS */;
/*!40000 ALTER TABLE `dashboard_logins` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `dashboard_users`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `dashboard_users` (
  `name` varchar(100) NOT NULL,
  `role` varchar(8) NOT NULL,
  `token_hash` varchar(64) NOT NULL,
  `made_at` datetime NOT NULL DEFAULT utc_timestamp(),
  PRIMARY KEY (`name`),
  UNIQUE KEY `each_user_has_a_token_of_their_own` (`token_hash`),
  CONSTRAINT `role_is_viewer_seller_or_owner` CHECK (`role` in ('viewer','seller','owner'))
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `dashboard_users` WRITE;
/*!40000 ALTER TABLE `dashboard_users` DISABLE KEYS */;
/*!40000 ALTER TABLE `dashboard_users` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `database_marks`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `database_marks` (
  `mark` varchar(12) NOT NULL,
  PRIMARY KEY (`mark`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `database_marks` WRITE;
/*!40000 ALTER TABLE `database_marks` DISABLE KEYS */;
INSERT INTO `database_marks` VALUES
('042561375994');
/*!40000 ALTER TABLE `database_marks` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `deals`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `deals` (
  `name` varchar(200) NOT NULL,
  `advertiser` varchar(200) DEFAULT NULL,
  `state` varchar(16) NOT NULL DEFAULT 'offered',
  `reason` text DEFAULT NULL,
  `decide_on` date DEFAULT NULL,
  `together` tinyint(1) NOT NULL DEFAULT 0,
  `takeover` tinyint(1) NOT NULL DEFAULT 0,
  PRIMARY KEY (`name`),
  KEY `deals_by_state` (`state`,`name`),
  CONSTRAINT `name_is_not_empty` CHECK (octet_length(trim(`name`)) > 0),
  CONSTRAINT `state_is_draft_offered_booked_declined_or_cancelled` CHECK (`state` in ('draft','offered','booked','declined','cancelled')),
  CONSTRAINT `decide_on_is_1970_to_9999` CHECK (`decide_on` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `together_is_true_or_false` CHECK (`together` in (0,1)),
  CONSTRAINT `takeover_is_true_or_false` CHECK (`takeover` in (0,1))
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `deals` WRITE;
/*!40000 ALTER TABLE `deals` DISABLE KEYS */;
INSERT INTO `deals` VALUES
('cafe-spring','Café Noir','booked',NULL,NULL,0,0);
/*!40000 ALTER TABLE `deals` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER deals_after_insert AFTER INSERT ON deals FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'deals', 'insert', NEW.name, NULL, NULL, NULL, NULL, NULL, json_object('name', NEW.name, 'advertiser', NEW.advertiser, 'state', NEW.state, 'reason', NEW.reason, 'decide_on', NEW.decide_on, 'together', NEW.together IS TRUE, 'takeover', NEW.takeover IS TRUE), @bannerd_author);
INSERT INTO changes (zone) SELECT DISTINCT zone FROM bids WHERE deal = NEW.name;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER deals_after_update AFTER UPDATE ON deals FOR EACH ROW BEGIN
IF NOT (OLD.name <=> NEW.name) OR NOT (OLD.advertiser <=> NEW.advertiser) OR NOT (OLD.state <=> NEW.state) OR NOT (OLD.reason <=> NEW.reason) OR NOT (OLD.decide_on <=> NEW.decide_on) OR NOT (OLD.together <=> NEW.together) OR NOT (OLD.takeover <=> NEW.takeover) THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'deals', 'update', NEW.name, NULL, NULLIF(NULL, NULL), NULL, NULL, json_object('name', OLD.name, 'advertiser', OLD.advertiser, 'state', OLD.state, 'reason', OLD.reason, 'decide_on', OLD.decide_on, 'together', OLD.together IS TRUE, 'takeover', OLD.takeover IS TRUE), json_object('name', NEW.name, 'advertiser', NEW.advertiser, 'state', NEW.state, 'reason', NEW.reason, 'decide_on', NEW.decide_on, 'together', NEW.together IS TRUE, 'takeover', NEW.takeover IS TRUE), @bannerd_author); END IF;
INSERT INTO changes (zone) SELECT DISTINCT zone FROM bids WHERE deal = NEW.name;
IF NEW.name <> OLD.name THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT UTC_TIMESTAMP(), 'bids', 'update', line.id, line.zone, NULLIF(line.zone, line.zone), (SELECT zone_id FROM zone_names WHERE zone_names.name = line.zone ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = line.zone ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = line.zone ORDER BY zone_names.id DESC LIMIT 1)), json_object('id', line.id, 'zone', line.zone, 'name', line.name, 'height', line.height, 'frequency', line.frequency, 'price', line.price, 'kind', line.kind, 'advertiser', line.advertiser, 'category', line.category, 'first_day', line.first_day, 'last_day', line.last_day, 'daypart', line.daypart, 'image_url', line.image_url, 'image_hash', line.image_hash, 'click_url', line.click_url, 'caption', line.caption, 'paused', line.paused IS TRUE, 'deal', OLD.name, 'hours', line.hours, 'price_per', line.price_per, 'width', line.width, 'narrow_image_url', line.narrow_image_url, 'narrow_image_hash', line.narrow_image_hash, 'video_url', line.video_url, 'video_hash', line.video_hash, 'html', line.html, 'zip_hash', line.zip_hash, 'tracker_url', line.tracker_url, 'views_goal', line.views_goal), json_object('id', line.id, 'zone', line.zone, 'name', line.name, 'height', line.height, 'frequency', line.frequency, 'price', line.price, 'kind', line.kind, 'advertiser', line.advertiser, 'category', line.category, 'first_day', line.first_day, 'last_day', line.last_day, 'daypart', line.daypart, 'image_url', line.image_url, 'image_hash', line.image_hash, 'click_url', line.click_url, 'caption', line.caption, 'paused', line.paused IS TRUE, 'deal', line.deal, 'hours', line.hours, 'price_per', line.price_per, 'width', line.width, 'narrow_image_url', line.narrow_image_url, 'narrow_image_hash', line.narrow_image_hash, 'video_url', line.video_url, 'video_hash', line.video_hash, 'html', line.html, 'zip_hash', line.zip_hash, 'tracker_url', line.tracker_url, 'views_goal', line.views_goal), @bannerd_author FROM bids line WHERE line.deal = NEW.name; END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER deals_before_delete BEFORE DELETE ON deals FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT UTC_TIMESTAMP(), 'creatives', 'delete', design.id, (SELECT zone FROM bids WHERE bids.id = design.bid_id), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = (SELECT zone FROM bids WHERE bids.id = design.bid_id) ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', design.id, 'bid_id', design.bid_id, 'name', design.name, 'image_url', design.image_url, 'image_hash', design.image_hash, 'narrow_image_url', design.narrow_image_url, 'narrow_image_hash', design.narrow_image_hash, 'video_url', design.video_url, 'video_hash', design.video_hash, 'caption', design.caption, 'click_url', design.click_url, 'first_day', design.first_day, 'last_day', design.last_day, 'paused', design.paused IS TRUE, 'html', design.html, 'zip_hash', design.zip_hash, 'tracker_url', design.tracker_url), NULL, @bannerd_author FROM bids line JOIN creatives design ON design.bid_id = line.id WHERE line.deal = OLD.name;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT UTC_TIMESTAMP(), 'bids', 'delete', line.id, line.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = line.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', line.id, 'zone', line.zone, 'name', line.name, 'height', line.height, 'frequency', line.frequency, 'price', line.price, 'kind', line.kind, 'advertiser', line.advertiser, 'category', line.category, 'first_day', line.first_day, 'last_day', line.last_day, 'daypart', line.daypart, 'image_url', line.image_url, 'image_hash', line.image_hash, 'click_url', line.click_url, 'caption', line.caption, 'paused', line.paused IS TRUE, 'deal', line.deal, 'hours', line.hours, 'price_per', line.price_per, 'width', line.width, 'narrow_image_url', line.narrow_image_url, 'narrow_image_hash', line.narrow_image_hash, 'video_url', line.video_url, 'video_hash', line.video_hash, 'html', line.html, 'zip_hash', line.zip_hash, 'tracker_url', line.tracker_url, 'views_goal', line.views_goal), NULL, @bannerd_author FROM bids line WHERE line.deal = OLD.name;
INSERT INTO changes (zone) SELECT DISTINCT zone FROM bids WHERE deal = OLD.name;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER deals_after_delete AFTER DELETE ON deals FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'deals', 'delete', OLD.name, NULL, NULL, NULL, NULL, json_object('name', OLD.name, 'advertiser', OLD.advertiser, 'state', OLD.state, 'reason', OLD.reason, 'decide_on', OLD.decide_on, 'together', OLD.together IS TRUE, 'takeover', OLD.takeover IS TRUE), NULL, @bannerd_author);
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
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
  `edit_id` bigint(20) DEFAULT NULL,
  `agreed_price` decimal(12,2) DEFAULT NULL,
  `price_per` varchar(16) DEFAULT NULL,
  PRIMARY KEY (`plan_id`,`bid_id`),
  CONSTRAINT `decided_plan_exists` FOREIGN KEY (`plan_id`) REFERENCES `plans` (`id`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `decisions` WRITE;
/*!40000 ALTER TABLE `decisions` DISABLE KEYS */;
INSERT INTO `decisions` VALUES
(1,1,1,'It runs in 2 of 4 slots.','cafe','Café Noir','guaranteed',NULL,300,2,17.39,7,400.00,'month'),
(4,1,1,'It runs in 2 of 4 slots.','cafe','Café Noir','guaranteed',NULL,300,2,17.39,7,400.00,'month'),
(7,1,1,'It runs in 2 of 4 slots.','cafe','Café Noir','guaranteed',NULL,300,2,17.39,7,400.00,'month'),
(9,2,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.10,13,70.10,'horizon'),
(9,3,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40.00,13,40.00,'horizon'),
(9,4,0,'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.','volt',NULL,'standard','bikes',300,3,30.00,13,30.00,'horizon'),
(9,5,1,'It runs in 1 of 4 slots.','gone',NULL,'standard',NULL,100,1,1.00,13,1.00,'horizon'),
(10,2,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.10,13,70.10,'horizon'),
(10,3,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40.00,13,40.00,'horizon'),
(10,4,0,'It lost earlier in this horizon, and does not fit beside the present winners.','volt',NULL,'standard','bikes',300,3,30.00,15,30.00,'horizon'),
(10,7,1,'It runs in 1 of 4 slots.','late',NULL,'standard',NULL,200,1,5.00,15,5.00,'horizon'),
(11,2,1,'It runs in 4 of 4 slots.','harbor',NULL,'guaranteed',NULL,250,4,70.10,15,70.10,'horizon'),
(11,3,1,'It runs in 2 of 4 slots.','fern','Fern & Söhne','standard','bikes',250,2,40.00,15,40.00,'horizon'),
(11,4,0,'Outbid: it offers 30.00, and winners pay 60.94 on average for that space. It needs 3 slots with 300 free, and only 1 is left.','volt',NULL,'standard','bikes',300,3,30.00,15,30.00,'horizon'),
(11,7,1,'It runs in 1 of 4 slots.','late',NULL,'standard',NULL,200,1,5.00,15,5.00,'horizon');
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
  PRIMARY KEY (`zone`,`day`,`bid_id`),
  KEY `deliveries_by_bid` (`bid_id`,`day`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `deliveries` WRITE;
/*!40000 ALTER TABLE `deliveries` DISABLE KEYS */;
INSERT INTO `deliveries` VALUES
('lobby','2027-03-01',1,'cafe','Café Noir',1,0,0),
('sidebar','2027-03-01',2,'harbor',NULL,1,1,1),
('sidebar','2027-03-01',3,'fern','Fern & Söhne',1,0,0),
('sidebar','2027-03-01',5,'gone',NULL,1,0,0);
/*!40000 ALTER TABLE `deliveries` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `design_deliveries`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `design_deliveries` (
  `zone` varchar(64) NOT NULL,
  `day` date NOT NULL,
  `bid_id` bigint(20) NOT NULL,
  `creative_id` bigint(20) NOT NULL,
  `scheduled` bigint(20) NOT NULL,
  `views` bigint(20) NOT NULL,
  `clicks` bigint(20) NOT NULL,
  PRIMARY KEY (`zone`,`day`,`bid_id`,`creative_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `design_deliveries` WRITE;
/*!40000 ALTER TABLE `design_deliveries` DISABLE KEYS */;
INSERT INTO `design_deliveries` VALUES
('lobby','2027-03-01',1,1,1,0,0),
('sidebar','2027-03-01',2,0,1,1,1),
('sidebar','2027-03-01',3,0,1,0,0),
('sidebar','2027-03-01',5,0,1,0,0);
/*!40000 ALTER TABLE `design_deliveries` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `edits`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `edits` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `made_at` datetime NOT NULL DEFAULT utc_timestamp(),
  `table_name` varchar(16) NOT NULL,
  `action` varchar(8) NOT NULL,
  `row_key` varchar(200) NOT NULL,
  `zone` varchar(64) DEFAULT NULL,
  `old_zone` varchar(64) DEFAULT NULL,
  `old_values` mediumtext DEFAULT NULL,
  `new_values` mediumtext DEFAULT NULL,
  `zone_id` bigint(20) DEFAULT NULL,
  `old_zone_id` bigint(20) DEFAULT NULL,
  `author` varchar(100) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `edits_by_zone` (`zone`,`id`),
  KEY `edits_by_row` (`table_name`,`row_key`,`id`),
  KEY `edits_by_old_zone` (`old_zone`),
  KEY `edits_by_time` (`zone_id`,`made_at`),
  KEY `edits_by_old_zone_id` (`old_zone_id`)
) ENGINE=InnoDB AUTO_INCREMENT=16 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `edits` WRITE;
/*!40000 ALTER TABLE `edits` DISABLE KEYS */;
INSERT INTO `edits` VALUES
(1,'2027-03-01 12:00:00','zones','insert','lobby','lobby',NULL,NULL,'{\"name\": \"lobby\", \"height\": 90, \"slots\": 4, \"width\": 600, \"interval_seconds\": 60, \"horizon_cron\": \"0 0 * * *\", \"timezone\": \"UTC\", \"lead_seconds\": 3600, \"algorithm\": \"lsmf\", \"solve_seconds\": 10, \"setup_seconds\": 0, \"replan\": false, \"paused\": false, \"hours\": \"06:00-22:00\", \"direction\": \"row\", \"monthly_rate\": 900.00, \"monthly_floor\": null, \"page\": null, \"title\": null, \"tags\": null}',1,NULL,NULL),
(2,'2027-03-01 12:00:00','deals','insert','cafe-spring',NULL,NULL,NULL,'{\"name\": \"cafe-spring\", \"advertiser\": \"Café Noir\", \"state\": \"offered\", \"reason\": null, \"decide_on\": null, \"together\": false, \"takeover\": false}',NULL,NULL,NULL),
(3,'2027-03-01 12:00:00','bids','insert','1','lobby',NULL,NULL,'{\"id\": 1, \"zone\": \"lobby\", \"name\": \"cafe\", \"height\": null, \"frequency\": 2, \"price\": 400.00, \"kind\": \"standard\", \"advertiser\": null, \"category\": null, \"first_day\": \"2027-03-01\", \"last_day\": \"2027-03-31\", \"daypart\": null, \"image_url\": null, \"image_hash\": null, \"click_url\": null, \"caption\": null, \"paused\": false, \"deal\": \"cafe-spring\", \"hours\": \"Mon-Fri 07:00-14:00\", \"price_per\": \"month\", \"width\": 300, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": null, \"html\": null, \"zip_hash\": null, \"tracker_url\": null, \"views_goal\": null}',1,NULL,NULL),
(4,'2027-03-01 12:00:00','creatives','insert','1','lobby',NULL,NULL,'{\"id\": 1, \"bid_id\": 1, \"name\": null, \"image_url\": null, \"image_hash\": null, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": \"d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321\", \"caption\": null, \"click_url\": null, \"first_day\": null, \"last_day\": null, \"paused\": false, \"html\": null, \"zip_hash\": null, \"tracker_url\": null}',1,NULL,NULL),
(5,'2027-03-01 12:00:00','screens','insert','1','lobby',NULL,NULL,'{\"id\": 1, \"name\": \"door\", \"zone\": \"lobby\"}',1,NULL,NULL),
(6,'2027-03-01 12:00:00','adjustments','insert','1',NULL,NULL,NULL,'{\"id\": 1, \"month\": \"2027-03-01\", \"amount\": -25.00, \"advertiser\": \"Café Noir\", \"deal\": null, \"note\": \"Late\"}',NULL,NULL,NULL),
(7,'2027-03-01 12:00:00','deals','update','cafe-spring',NULL,NULL,'{\"name\": \"cafe-spring\", \"advertiser\": \"Café Noir\", \"state\": \"offered\", \"reason\": null, \"decide_on\": null, \"together\": false, \"takeover\": false}','{\"name\": \"cafe-spring\", \"advertiser\": \"Café Noir\", \"state\": \"booked\", \"reason\": null, \"decide_on\": null, \"together\": false, \"takeover\": false}',NULL,NULL,NULL),
(8,'2027-03-01 12:00:00','zones','insert','sidebar','sidebar',NULL,NULL,'{\"name\": \"sidebar\", \"height\": 600, \"slots\": 4, \"width\": 300, \"interval_seconds\": 20, \"horizon_cron\": \"0 0 * * *\", \"timezone\": \"Europe/London\", \"lead_seconds\": 3600, \"algorithm\": \"lsmf\", \"solve_seconds\": 10, \"setup_seconds\": 0, \"replan\": false, \"paused\": false, \"hours\": null, \"direction\": \"column\", \"monthly_rate\": null, \"monthly_floor\": null, \"page\": null, \"title\": null, \"tags\": null}',2,NULL,NULL),
(9,'2027-03-01 12:00:00','bids','insert','2','sidebar',NULL,NULL,'{\"id\": 2, \"zone\": \"sidebar\", \"name\": \"harbor\", \"height\": 250, \"frequency\": 4, \"price\": 70.10, \"kind\": \"guaranteed\", \"advertiser\": null, \"category\": null, \"first_day\": null, \"last_day\": null, \"daypart\": null, \"image_url\": null, \"image_hash\": \"e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c\", \"click_url\": \"https://example.com/\", \"caption\": null, \"paused\": false, \"deal\": null, \"hours\": null, \"price_per\": \"horizon\", \"width\": null, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": null, \"html\": null, \"zip_hash\": null, \"tracker_url\": null, \"views_goal\": null}',2,NULL,NULL),
(10,'2027-03-01 12:00:00','bids','insert','3','sidebar',NULL,NULL,'{\"id\": 3, \"zone\": \"sidebar\", \"name\": \"fern\", \"height\": 250, \"frequency\": 2, \"price\": 40.00, \"kind\": \"standard\", \"advertiser\": \"Fern & Söhne\", \"category\": \"bikes\", \"first_day\": null, \"last_day\": null, \"daypart\": null, \"image_url\": null, \"image_hash\": null, \"click_url\": null, \"caption\": \"It\'s <steel> 🚲\", \"paused\": false, \"deal\": null, \"hours\": null, \"price_per\": \"horizon\", \"width\": null, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": null, \"html\": null, \"zip_hash\": null, \"tracker_url\": null, \"views_goal\": null}',2,NULL,NULL),
(11,'2027-03-01 12:00:00','bids','insert','4','sidebar',NULL,NULL,'{\"id\": 4, \"zone\": \"sidebar\", \"name\": \"volt\", \"height\": 300, \"frequency\": 3, \"price\": 30.00, \"kind\": \"standard\", \"advertiser\": null, \"category\": \"bikes\", \"first_day\": \"2027-03-01\", \"last_day\": \"2027-03-31\", \"daypart\": null, \"image_url\": null, \"image_hash\": null, \"click_url\": null, \"caption\": null, \"paused\": false, \"deal\": null, \"hours\": null, \"price_per\": \"horizon\", \"width\": null, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": null, \"html\": null, \"zip_hash\": null, \"tracker_url\": null, \"views_goal\": null}',2,NULL,NULL),
(12,'2027-03-01 12:00:00','bids','insert','5','sidebar',NULL,NULL,'{\"id\": 5, \"zone\": \"sidebar\", \"name\": \"gone\", \"height\": 100, \"frequency\": 1, \"price\": 1.00, \"kind\": \"standard\", \"advertiser\": null, \"category\": null, \"first_day\": null, \"last_day\": null, \"daypart\": null, \"image_url\": null, \"image_hash\": null, \"click_url\": null, \"caption\": null, \"paused\": false, \"deal\": null, \"hours\": null, \"price_per\": \"horizon\", \"width\": null, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": null, \"html\": null, \"zip_hash\": null, \"tracker_url\": null, \"views_goal\": null}',2,NULL,NULL),
(13,'2027-03-01 12:00:00','bids','insert','6','sidebar',NULL,NULL,'{\"id\": 6, \"zone\": \"sidebar\", \"name\": \"house\", \"height\": 100, \"frequency\": null, \"price\": null, \"kind\": \"house\", \"advertiser\": null, \"category\": null, \"first_day\": null, \"last_day\": null, \"daypart\": \"* * * * 1-5\", \"image_url\": null, \"image_hash\": null, \"click_url\": null, \"caption\": \"Your ad here\", \"paused\": false, \"deal\": null, \"hours\": null, \"price_per\": \"horizon\", \"width\": null, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": null, \"html\": null, \"zip_hash\": null, \"tracker_url\": null, \"views_goal\": null}',2,NULL,NULL),
(14,'2027-03-01 12:00:01','bids','insert','7','sidebar',NULL,NULL,'{\"id\": 7, \"zone\": \"sidebar\", \"name\": \"late\", \"height\": 200, \"frequency\": 1, \"price\": 5.00, \"kind\": \"standard\", \"advertiser\": null, \"category\": null, \"first_day\": null, \"last_day\": null, \"daypart\": null, \"image_url\": null, \"image_hash\": null, \"click_url\": null, \"caption\": null, \"paused\": false, \"deal\": null, \"hours\": null, \"price_per\": \"horizon\", \"width\": null, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": null, \"html\": null, \"zip_hash\": null, \"tracker_url\": null, \"views_goal\": null}',2,NULL,NULL),
(15,'2027-03-01 12:00:01','bids','delete','5','sidebar',NULL,'{\"id\": 5, \"zone\": \"sidebar\", \"name\": \"gone\", \"height\": 100, \"frequency\": 1, \"price\": 1.00, \"kind\": \"standard\", \"advertiser\": null, \"category\": null, \"first_day\": null, \"last_day\": null, \"daypart\": null, \"image_url\": null, \"image_hash\": null, \"click_url\": null, \"caption\": null, \"paused\": false, \"deal\": null, \"hours\": null, \"price_per\": \"horizon\", \"width\": null, \"narrow_image_url\": null, \"narrow_image_hash\": null, \"video_url\": null, \"video_hash\": null, \"html\": null, \"zip_hash\": null, \"tracker_url\": null, \"views_goal\": null}',NULL,2,NULL,NULL);
/*!40000 ALTER TABLE `edits` ENABLE KEYS */;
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
  `unused_since` datetime DEFAULT NULL,
  PRIMARY KEY (`hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `images` WRITE;
/*!40000 ALTER TABLE `images` DISABLE KEYS */;
INSERT INTO `images` VALUES
('e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c','image/png',300,250,0x89504E470D0A1A0A0000000D494844520000012C000000FA01000000003316475E0000002049444154789CEDC1010D000000C2A0F74F6D0F07140000000000000000003F062616000183C2F19D0000000049454E44AE426082,NULL);
/*!40000 ALTER TABLE `images` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `late_facts`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `late_facts` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone_id` bigint(20) NOT NULL,
  `first_day` date NOT NULL,
  `last_day` date NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `late_facts` WRITE;
/*!40000 ALTER TABLE `late_facts` DISABLE KEYS */;
/*!40000 ALTER TABLE `late_facts` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `latest_intervals`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `latest_intervals` (
  `zone` varchar(64) NOT NULL,
  `starts_at` datetime DEFAULT NULL,
  `counted_until` datetime DEFAULT NULL,
  `bid_ids` mediumtext NOT NULL,
  PRIMARY KEY (`zone`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `latest_intervals` WRITE;
/*!40000 ALTER TABLE `latest_intervals` DISABLE KEYS */;
INSERT INTO `latest_intervals` VALUES
('lobby','2027-03-01 12:00:00','2027-03-01 12:01:00','[1]'),
('sidebar','2027-03-01 12:00:00','2027-03-01 12:00:20','[2, 3, 5]');
/*!40000 ALTER TABLE `latest_intervals` ENABLE KEYS */;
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
DROP TABLE IF EXISTS `ledger`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `ledger` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `day` date NOT NULL,
  `month` date NOT NULL,
  `zone` varchar(64) NOT NULL,
  `bid_id` bigint(20) NOT NULL,
  `deal` varchar(200) DEFAULT NULL,
  `advertiser` varchar(200) DEFAULT NULL,
  `name` varchar(200) NOT NULL,
  `promised` bigint(20) DEFAULT NULL,
  `delivered` bigint(20) NOT NULL,
  `sold` decimal(20,2) NOT NULL,
  `credit` decimal(20,2) NOT NULL,
  `note` text DEFAULT NULL,
  `zone_id` bigint(20) NOT NULL,
  `kind` varchar(8) NOT NULL DEFAULT 'day',
  `owed` double NOT NULL DEFAULT 0,
  `promise` mediumtext DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `a_day_is_posted_once` (`zone_id`,`day`,`bid_id`,`kind`,`month`),
  KEY `ledger_by_month` (`month`),
  KEY `ledger_by_bid` (`bid_id`,`day`),
  CONSTRAINT `month_is_1970_to_9999` CHECK (`month` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `month_is_given_by_its_first_day` CHECK (extract(day from `month`) = 1)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `ledger` WRITE;
/*!40000 ALTER TABLE `ledger` DISABLE KEYS */;
/*!40000 ALTER TABLE `ledger` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER ledger_before_insert_guard BEFORE INSERT ON ledger FOR EACH ROW BEGIN
IF NEW.month <= (SELECT closed_through FROM bookkeeping LOCK IN SHARE MODE) THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER ledger_before_update_guard BEFORE UPDATE ON ledger FOR EACH ROW BEGIN
IF OLD.month <= (SELECT closed_through FROM bookkeeping LOCK IN SHARE MODE) OR NEW.month <= (SELECT closed_through FROM bookkeeping LOCK IN SHARE MODE) THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER ledger_before_delete_guard BEFORE DELETE ON ledger FOR EACH ROW BEGIN
IF OLD.month <= (SELECT closed_through FROM bookkeeping LOCK IN SHARE MODE) THEN SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = 4025, MESSAGE_TEXT = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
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
 NULL AS `ends_at`,
 NULL AS `deal` */;
SET character_set_client = @saved_cs_client;
DROP TABLE IF EXISTS `notices`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `notices` (
  `digest` varchar(64) NOT NULL,
  `message` text NOT NULL,
  `began_at` datetime NOT NULL,
  `told_at` datetime DEFAULT NULL,
  `ended_at` datetime DEFAULT NULL,
  `held_until` datetime DEFAULT NULL,
  PRIMARY KEY (`digest`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `notices` WRITE;
/*!40000 ALTER TABLE `notices` DISABLE KEYS */;
/*!40000 ALTER TABLE `notices` ENABLE KEYS */;
UNLOCK TABLES;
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
 NULL AS `ends_at`,
 NULL AS `deal` */;
SET character_set_client = @saved_cs_client;
DROP TABLE IF EXISTS `paces`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `paces` (
  `bid_id` bigint(20) NOT NULL,
  `frequency` int(11) NOT NULL,
  `slots` int(11) NOT NULL,
  `looked_at` datetime NOT NULL,
  `look_again_at` datetime DEFAULT NULL,
  `counted_from` date NOT NULL,
  `terms_key` varchar(64) NOT NULL,
  `held_back` tinyint(1) NOT NULL,
  PRIMARY KEY (`bid_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `paces` WRITE;
/*!40000 ALTER TABLE `paces` DISABLE KEYS */;
/*!40000 ALTER TABLE `paces` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `packings`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `packings` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone` varchar(64) NOT NULL,
  `first_day` date NOT NULL,
  `last_day` date NOT NULL,
  `stacks` mediumtext NOT NULL,
  PRIMARY KEY (`id`),
  KEY `packings_by_end` (`zone`,`last_day`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `packings` WRITE;
/*!40000 ALTER TABLE `packings` DISABLE KEYS */;
INSERT INTO `packings` VALUES
(1,'lobby','2027-03-01','2027-04-01','[4,600,[[2,[1]]]]');
/*!40000 ALTER TABLE `packings` ENABLE KEYS */;
UNLOCK TABLES;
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
  `horizon_starts_at` datetime DEFAULT NULL,
  `horizon_ends_at` datetime DEFAULT NULL,
  `edit_id` bigint(20) DEFAULT NULL,
  `contest_key` varchar(64) DEFAULT NULL,
  `schedule_key` varchar(64) DEFAULT NULL,
  `direction` varchar(8) NOT NULL DEFAULT 'column',
  `utc_offset` int(11) DEFAULT NULL,
  `horizon_cron` varchar(200) DEFAULT NULL,
  `page_key` varchar(64) DEFAULT NULL,
  `zone_id` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `version_is_unique_in_its_horizon` (`zone`,`starts_at`,`version`),
  KEY `plans_by_end` (`zone`,`ends_at`)
) ENGINE=InnoDB AUTO_INCREMENT=12 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `plans` WRITE;
/*!40000 ALTER TABLE `plans` DISABLE KEYS */;
INSERT INTO `plans` VALUES
(1,'lobby','2027-03-01 07:00:00','2027-03-01 14:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,17.39,17.39,1,NULL,0.25,0.0061766429998897365,'solved',NULL,'3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2','[0,2,1,3]','2027-03-01 00:00:00','2027-03-02 00:00:00',7,'7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133','d004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419','row',0,'0 0 * * *',NULL,1),
(2,'lobby','2027-03-01 14:00:00','2027-03-02 00:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0.00,0.00,1,NULL,0,0.0004279280001355801,'solved',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-01 00:00:00','2027-03-02 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1),
(3,'lobby','2027-03-02 00:00:00','2027-03-02 07:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0.00,0.00,1,NULL,0,0,'reused',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-02 00:00:00','2027-03-03 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1),
(4,'lobby','2027-03-02 07:00:00','2027-03-02 14:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,17.39,17.39,1,NULL,0.25,0,'reused',NULL,'3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2','[0,2,1,3]','2027-03-02 00:00:00','2027-03-03 00:00:00',7,'7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133','d004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419','row',0,'0 0 * * *',NULL,1),
(5,'lobby','2027-03-02 14:00:00','2027-03-03 00:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0.00,0.00,1,NULL,0,0,'reused',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-02 00:00:00','2027-03-03 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1),
(6,'lobby','2027-03-03 00:00:00','2027-03-03 07:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0.00,0.00,1,NULL,0,0,'reused',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-03 00:00:00','2027-03-04 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1),
(7,'lobby','2027-03-03 07:00:00','2027-03-03 14:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,17.39,17.39,1,NULL,0.25,0,'reused',NULL,'3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2','[0,2,1,3]','2027-03-03 00:00:00','2027-03-04 00:00:00',7,'7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133','d004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419','row',0,'0 0 * * *',NULL,1),
(8,'lobby','2027-03-03 14:00:00','2027-03-04 00:00:00',1,'2027-03-01 12:00:00',NULL,'2027-03-01 12:00:00',90,4,600,60,'UTC','lsmf',1,0.00,0.00,1,NULL,0,0,'reused',NULL,'95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a','[0,2,1,3]','2027-03-03 00:00:00','2027-03-04 00:00:00',7,'952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b','29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb','row',0,'0 0 * * *',NULL,1),
(9,'sidebar','2027-03-01 00:00:00','2027-03-02 00:00:00',1,'2027-03-01 12:00:00','2027-03-01 23:00:00','2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,111.10,140.10,0,NULL,0.6666666666666666,0.0029577719997178065,'solved',NULL,'6ec8d547cca5555b0e35ad412fd98e18a5b6f573f414d42b60ce94413c1e4260','[0,2,1,3]','2027-03-01 00:00:00','2027-03-02 00:00:00',13,'62c59c327a38128910aece9b9c2725ec54c5dbc5c716484c8ecc651e6d0f069e','d14e749774fcdc6bfc633b590f443566b6992fc9a0995e843477e2cb9f401cb9','column',0,'0 0 * * *',NULL,2),
(10,'sidebar','2027-03-01 00:00:00','2027-03-02 00:00:00',2,'2027-03-01 23:00:00',NULL,'2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,115.10,144.10,0,NULL,0.7083333333333334,0.005018245000428578,'extended',NULL,'3b0765772cf3841c6689883a099d7b5981e1ad94879b782a010a2a3134ac480e','[0,2,1,3]','2027-03-01 00:00:00','2027-03-02 00:00:00',15,'36605260dc99bed6b9d53e8d81af9e2ebf76f3daf1099f9c14202fc0dd50fac0','000331496e27dac5dc999b99cc494ec32e8506aa170aa1957a1817952a7f414a','column',0,'0 0 * * *',NULL,2),
(11,'sidebar','2027-03-02 00:00:00','2027-03-03 00:00:00',1,'2027-03-01 23:00:00',NULL,'2027-03-01 12:00:00',600,4,300,20,'Europe/London','lsmf',1,115.10,140.10,0,NULL,0.7083333333333334,0.0033985390000452753,'solved',NULL,'1425dd5f270a2c7decede4a6cb9bc846fa95a8409b4769dccb4e7c1ff66392d7','[0,2,1,3]','2027-03-02 00:00:00','2027-03-03 00:00:00',15,'0b2066af0583e1e3e2047adf52a681057b473b212643f804e246f93d3dfc7799','000331496e27dac5dc999b99cc494ec32e8506aa170aa1957a1817952a7f414a','column',0,'0 0 * * *',NULL,2);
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER plans_after_insert AFTER INSERT ON plans FOR EACH ROW BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER plans_after_update AFTER UPDATE ON plans FOR EACH ROW BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER plans_after_delete AFTER DELETE ON plans FOR EACH ROW BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, ''));
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `plays`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `plays` (
  `history_id` bigint(20) NOT NULL,
  `day` date NOT NULL,
  `hour` int(11) NOT NULL,
  `bid_id` bigint(20) NOT NULL,
  `creative_id` bigint(20) NOT NULL,
  `screen` varchar(200) NOT NULL,
  `zone` varchar(64) NOT NULL,
  `name` varchar(200) NOT NULL,
  `advertiser` varchar(200) DEFAULT NULL,
  `plays` bigint(20) NOT NULL,
  PRIMARY KEY (`history_id`,`day`,`hour`,`bid_id`,`creative_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `plays` WRITE;
/*!40000 ALTER TABLE `plays` DISABLE KEYS */;
INSERT INTO `plays` VALUES
(1,'2027-03-01',12,1,1,'door','lobby','cafe','Café Noir',1);
/*!40000 ALTER TABLE `plays` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER plays_after_insert AFTER INSERT ON plays FOR EACH ROW BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, (NEW.day + INTERVAL -1 day), NEW.day FROM screen_history h JOIN zone_identities z ON z.id = h.zone_id WHERE h.id = NEW.history_id AND NEW.hour >= 0 AND (NEW.day <= z.posted_through OR (NEW.day + INTERVAL -1 day) = z.posted_through AND NEW.hour < z.night_hours);
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER plays_after_update AFTER UPDATE ON plays FOR EACH ROW BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, (NEW.day + INTERVAL -1 day), NEW.day FROM screen_history h JOIN zone_identities z ON z.id = h.zone_id WHERE h.id = NEW.history_id AND NEW.hour >= 0 AND (NEW.day <= z.posted_through OR (NEW.day + INTERVAL -1 day) = z.posted_through AND NEW.hour < z.night_hours);
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `price_corrections`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `price_corrections` (
  `bid_id` bigint(20) NOT NULL,
  `adjustment_id` bigint(20) NOT NULL,
  `price` decimal(12,2) NOT NULL,
  `amount` decimal(20,2) NOT NULL,
  PRIMARY KEY (`bid_id`,`adjustment_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `price_corrections` WRITE;
/*!40000 ALTER TABLE `price_corrections` DISABLE KEYS */;
/*!40000 ALTER TABLE `price_corrections` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `proposals`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `proposals` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `made_at` datetime NOT NULL,
  `content` mediumtext NOT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `proposals` WRITE;
/*!40000 ALTER TABLE `proposals` DISABLE KEYS */;
/*!40000 ALTER TABLE `proposals` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `receipt_blocks`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `receipt_blocks` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone` varchar(64) NOT NULL,
  `expires_at` datetime NOT NULL,
  `kept_until` datetime NOT NULL,
  `digests` blob NOT NULL,
  PRIMARY KEY (`id`),
  KEY `receipt_blocks_by_expiry` (`zone`,`expires_at`,`id`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `receipt_blocks` WRITE;
/*!40000 ALTER TABLE `receipt_blocks` DISABLE KEYS */;
INSERT INTO `receipt_blocks` VALUES
(1,'sidebar','2027-03-01 12:31:00','2027-03-01 13:31:00',0xED41A07659C003615593C696EB284D5C);
/*!40000 ALTER TABLE `receipt_blocks` ENABLE KEYS */;
UNLOCK TABLES;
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
/*!40000 ALTER TABLE `receipts` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `screen_failures`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `screen_failures` (
  `screen_id` bigint(20) NOT NULL,
  `bid_id` bigint(20) NOT NULL,
  `creative_id` bigint(20) NOT NULL,
  `failed_at` datetime NOT NULL,
  PRIMARY KEY (`screen_id`,`bid_id`,`creative_id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `screen_failures` WRITE;
/*!40000 ALTER TABLE `screen_failures` DISABLE KEYS */;
/*!40000 ALTER TABLE `screen_failures` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `screen_history`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `screen_history` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `screen_id` bigint(20) NOT NULL,
  `screen` varchar(200) NOT NULL,
  `zone` varchar(64) NOT NULL,
  `starts_at` datetime NOT NULL,
  `ends_at` datetime DEFAULT NULL,
  `zone_id` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `screen_history_by_zone` (`zone_id`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `screen_history` WRITE;
/*!40000 ALTER TABLE `screen_history` DISABLE KEYS */;
INSERT INTO `screen_history` VALUES
(1,1,'door','lobby','2027-03-01 12:00:00',NULL,1);
/*!40000 ALTER TABLE `screen_history` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screen_history_before_insert_zone BEFORE INSERT ON screen_history FOR EACH ROW BEGIN
SET NEW.zone_id = COALESCE(NEW.zone_id, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1));
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `screen_uptimes`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `screen_uptimes` (
  `screen_id` bigint(20) NOT NULL,
  `starts_at` datetime NOT NULL,
  `ends_at` datetime NOT NULL,
  PRIMARY KEY (`screen_id`,`starts_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `screen_uptimes` WRITE;
/*!40000 ALTER TABLE `screen_uptimes` DISABLE KEYS */;
INSERT INTO `screen_uptimes` VALUES
(1,'2027-03-01 12:00:00','2027-03-01 12:01:00');
/*!40000 ALTER TABLE `screen_uptimes` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `screens`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `screens` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` varchar(200) NOT NULL,
  `zone` varchar(64) NOT NULL,
  `secret` varchar(64) DEFAULT NULL,
  `first_seen_at` datetime DEFAULT NULL,
  `last_seen_at` datetime DEFAULT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `each_screen_has_its_own_name` (`name`),
  UNIQUE KEY `each_screen_has_its_own_secret` (`secret`),
  KEY `screens_zone_exists` (`zone`),
  CONSTRAINT `screens_zone_exists` FOREIGN KEY (`zone`) REFERENCES `zones` (`name`) ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT `name_is_not_empty` CHECK (octet_length(trim(`name`)) > 0),
  CONSTRAINT `secret_has_at_least_16_characters` CHECK (octet_length(`secret`) >= 16)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `screens` WRITE;
/*!40000 ALTER TABLE `screens` DISABLE KEYS */;
INSERT INTO `screens` VALUES
(1,'door','lobby','for-this-dump-only','2027-03-01 12:00:00','2027-03-01 12:00:00');
/*!40000 ALTER TABLE `screens` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screens_before_insert_secret BEFORE INSERT ON screens FOR EACH ROW BEGIN
SET NEW.secret = COALESCE(NEW.secret, LEFT(SHA2(CONCAT_WS('', (SELECT MAX(secret) FROM signing_keys), UUID(), RAND()), 256), 32));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screens_after_insert_log AFTER INSERT ON screens FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'screens', 'insert', NEW.id, NEW.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_object('id', NEW.id, 'name', NEW.name, 'zone', NEW.zone), @bannerd_author);
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screens_after_insert AFTER INSERT ON screens FOR EACH ROW BEGIN
INSERT INTO changes (zone) SELECT NEW.zone;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screens_before_update_secret BEFORE UPDATE ON screens FOR EACH ROW BEGIN
SET NEW.secret = COALESCE(NEW.secret, LEFT(SHA2(CONCAT_WS('', (SELECT MAX(secret) FROM signing_keys), UUID(), RAND()), 256), 32));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screens_after_update_log AFTER UPDATE ON screens FOR EACH ROW BEGIN
IF NOT (OLD.id <=> NEW.id) OR NOT (OLD.name <=> NEW.name) OR NOT (OLD.zone <=> NEW.zone) THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'screens', 'update', NEW.id, NEW.zone, NULLIF(OLD.zone, NEW.zone), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1)), json_object('id', OLD.id, 'name', OLD.name, 'zone', OLD.zone), json_object('id', NEW.id, 'name', NEW.name, 'zone', NEW.zone), @bannerd_author); END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screens_after_update AFTER UPDATE ON screens FOR EACH ROW BEGIN
UPDATE screen_history SET ends_at = UTC_TIMESTAMP() WHERE ends_at IS NULL AND screen_id = OLD.id AND NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
UPDATE screen_history SET screen = NEW.name WHERE screen_id = OLD.id AND NEW.name <> OLD.name;
INSERT INTO changes (zone) SELECT OLD.zone WHERE NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
INSERT INTO changes (zone) SELECT NEW.zone WHERE NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screens_after_delete_log AFTER DELETE ON screens FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'screens', 'delete', OLD.id, OLD.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', OLD.id, 'name', OLD.name, 'zone', OLD.zone), NULL, @bannerd_author);
INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, ''));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER screens_after_delete AFTER DELETE ON screens FOR EACH ROW BEGIN
UPDATE screen_history SET ends_at = UTC_TIMESTAMP() WHERE ends_at IS NULL AND screen_id = OLD.id;
INSERT INTO changes (zone) SELECT OLD.zone;
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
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
DROP TABLE IF EXISTS `sponsor_links`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `sponsor_links` (
  `secret` varchar(64) NOT NULL,
  `advertiser` varchar(200) NOT NULL,
  `shows_money` tinyint(1) NOT NULL DEFAULT 0,
  `made_at` datetime NOT NULL DEFAULT utc_timestamp(),
  PRIMARY KEY (`secret`),
  CONSTRAINT `secret_has_at_least_16_characters` CHECK (octet_length(`secret`) >= 16),
  CONSTRAINT `advertiser_is_not_empty` CHECK (octet_length(trim(`advertiser`)) > 0),
  CONSTRAINT `shows_money_is_true_or_false` CHECK (`shows_money` in (0,1))
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `sponsor_links` WRITE;
/*!40000 ALTER TABLE `sponsor_links` DISABLE KEYS */;
INSERT INTO `sponsor_links` VALUES
('for-this-dump-only','Café Noir',0,'2026-12-25 02:45:19');
/*!40000 ALTER TABLE `sponsor_links` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `sponsor_renames`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `sponsor_renames` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `old_name` varchar(200) NOT NULL,
  `new_name` varchar(200) NOT NULL,
  `day` date NOT NULL,
  `closed_through` date DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `sponsor_renames` WRITE;
/*!40000 ALTER TABLE `sponsor_renames` DISABLE KEYS */;
/*!40000 ALTER TABLE `sponsor_renames` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `statements`;
/*!50001 DROP VIEW IF EXISTS `statements`*/;
SET @saved_cs_client     = @@character_set_client;
SET character_set_client = utf8mb4;
/*!50001 CREATE VIEW `statements` AS SELECT
 NULL AS `month`,
 NULL AS `advertiser`,
 NULL AS `deal`,
 NULL AS `zone`,
 NULL AS `name`,
 NULL AS `sold`,
 NULL AS `credit`,
 NULL AS `adjustment`,
 NULL AS `due`,
 NULL AS `closed` */;
SET character_set_client = @saved_cs_client;
DROP TABLE IF EXISTS `submissions`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `submissions` (
  `digest` varchar(64) NOT NULL,
  `made_at` datetime NOT NULL,
  `reply` mediumblob DEFAULT NULL,
  PRIMARY KEY (`digest`),
  KEY `submissions_by_time` (`made_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `submissions` WRITE;
/*!40000 ALTER TABLE `submissions` DISABLE KEYS */;
/*!40000 ALTER TABLE `submissions` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `traffic`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `traffic` (
  `zone` varchar(64) NOT NULL,
  `day` date NOT NULL,
  `hour` int(11) NOT NULL,
  `views` bigint(20) NOT NULL,
  PRIMARY KEY (`zone`,`day`,`hour`),
  CONSTRAINT `traffic_zone_exists` FOREIGN KEY (`zone`) REFERENCES `zones` (`name`) ON DELETE CASCADE ON UPDATE CASCADE,
  CONSTRAINT `day_is_1970_to_9999` CHECK (`day` between '1970-01-01' and '9999-12-31'),
  CONSTRAINT `hour_is_0_to_23` CHECK (`hour` between 0 and 23),
  CONSTRAINT `views_is_0_to_1000000000000` CHECK (`views` between 0 and 1000000000000)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `traffic` WRITE;
/*!40000 ALTER TABLE `traffic` DISABLE KEYS */;
INSERT INTO `traffic` VALUES
('lobby','2027-03-01',12,0),
('sidebar','2027-03-01',12,1);
/*!40000 ALTER TABLE `traffic` ENABLE KEYS */;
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
('lobby','2027-03-01 12:00:00','2027-03-01 12:01:00'),
('sidebar','2027-03-01 12:00:00','2027-03-01 12:00:20');
/*!40000 ALTER TABLE `uptimes` ENABLE KEYS */;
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER uptimes_after_insert AFTER INSERT ON uptimes FOR EACH ROW BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, (date(NEW.starts_at) + INTERVAL -2 day), (date(NEW.ends_at) + INTERVAL 1 day) FROM zone_names n JOIN zone_identities z ON z.id = n.zone_id WHERE n.name = NEW.zone AND NEW.starts_at < z.night_until;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER uptimes_after_update AFTER UPDATE ON uptimes FOR EACH ROW BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, (date(OLD.ends_at) + INTERVAL -2 day), (date(NEW.ends_at) + INTERVAL 1 day) FROM zone_names n JOIN zone_identities z ON z.id = n.zone_id WHERE n.name = NEW.zone AND OLD.ends_at < z.night_until;
END 
*/;;
DELIMITER ;
/*!50003 SET sql_mode              = @saved_sql_mode */ ;
/*!50003 SET character_set_client  = @saved_cs_client */ ;
/*!50003 SET character_set_results = @saved_cs_results */ ;
/*!50003 SET collation_connection  = @saved_col_connection */ ;
DROP TABLE IF EXISTS `video_chunks`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `video_chunks` (
  `hash` varchar(64) NOT NULL,
  `number` int(11) NOT NULL,
  `content` mediumblob NOT NULL,
  PRIMARY KEY (`hash`,`number`),
  CONSTRAINT `chunks_video_exists` FOREIGN KEY (`hash`) REFERENCES `videos` (`hash`) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `video_chunks` WRITE;
/*!40000 ALTER TABLE `video_chunks` DISABLE KEYS */;
INSERT INTO `video_chunks` VALUES
('d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321',0,0x66696C6D);
/*!40000 ALTER TABLE `video_chunks` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `videos`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `videos` (
  `hash` varchar(64) NOT NULL,
  `media_type` varchar(32) NOT NULL,
  `size` bigint(20) NOT NULL,
  `width` int(11) DEFAULT NULL,
  `height` int(11) DEFAULT NULL,
  `seconds` double DEFAULT NULL,
  `unused_since` datetime DEFAULT NULL,
  `codec` varchar(32) DEFAULT NULL,
  PRIMARY KEY (`hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `videos` WRITE;
/*!40000 ALTER TABLE `videos` DISABLE KEYS */;
INSERT INTO `videos` VALUES
('d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321','video/webm',4,300,90,2,NULL,NULL);
/*!40000 ALTER TABLE `videos` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `zips`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `zips` (
  `hash` varchar(64) NOT NULL,
  `page` text NOT NULL,
  `width` int(11) DEFAULT NULL,
  `height` int(11) DEFAULT NULL,
  `content` mediumblob NOT NULL,
  `unused_since` datetime DEFAULT NULL,
  PRIMARY KEY (`hash`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `zips` WRITE;
/*!40000 ALTER TABLE `zips` DISABLE KEYS */;
/*!40000 ALTER TABLE `zips` ENABLE KEYS */;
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
DROP TABLE IF EXISTS `zone_identities`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `zone_identities` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `name` varchar(64) NOT NULL,
  `deleted` tinyint(1) NOT NULL DEFAULT 0,
  `posted_through` date DEFAULT NULL,
  `posted_until` datetime DEFAULT NULL,
  `night_until` datetime DEFAULT NULL,
  `night_hours` int(11) NOT NULL DEFAULT 0,
  `finished` tinyint(1) NOT NULL DEFAULT 0,
  PRIMARY KEY (`id`),
  KEY `zone_identities_by_name` (`name`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `zone_identities` WRITE;
/*!40000 ALTER TABLE `zone_identities` DISABLE KEYS */;
INSERT INTO `zone_identities` VALUES
(1,'lobby',0,NULL,NULL,NULL,0,0),
(2,'sidebar',0,NULL,NULL,NULL,0,0);
/*!40000 ALTER TABLE `zone_identities` ENABLE KEYS */;
UNLOCK TABLES;
DROP TABLE IF EXISTS `zone_names`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE `zone_names` (
  `id` bigint(20) NOT NULL AUTO_INCREMENT,
  `zone_id` bigint(20) NOT NULL,
  `name` varchar(64) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `zone_names_by_name` (`name`,`id`),
  KEY `zone_names_by_zone` (`zone_id`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `zone_names` WRITE;
/*!40000 ALTER TABLE `zone_names` DISABLE KEYS */;
INSERT INTO `zone_names` VALUES
(1,1,'lobby'),
(2,2,'sidebar');
/*!40000 ALTER TABLE `zone_names` ENABLE KEYS */;
UNLOCK TABLES;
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
  `hours` text DEFAULT NULL,
  `direction` varchar(8) NOT NULL DEFAULT 'column',
  `monthly_rate` decimal(12,2) DEFAULT NULL,
  `monthly_floor` decimal(12,2) DEFAULT NULL,
  `page` varchar(200) DEFAULT NULL,
  `title` varchar(200) DEFAULT NULL,
  `tags` text DEFAULT NULL,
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
  CONSTRAINT `paused_is_true_or_false` CHECK (`paused` in (0,1)),
  CONSTRAINT `direction_is_column_or_row` CHECK (`direction` in ('column','row')),
  CONSTRAINT `monthly_rate_is_a_number_from_0_to_10_billion` CHECK (`monthly_rate` >= 0 and `monthly_rate` < 10000000000),
  CONSTRAINT `monthly_floor_is_a_number_from_0_to_10_billion` CHECK (`monthly_floor` >= 0 and `monthly_floor` < 10000000000)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_nopad_bin;
/*!40101 SET character_set_client = @saved_cs_client */;
LOCK TABLES `zones` WRITE;
/*!40000 ALTER TABLE `zones` DISABLE KEYS */;
INSERT INTO `zones` VALUES
('lobby',90,4,600,60,'0 0 * * *','UTC',3600,'lsmf',10,0,0,0,'06:00-22:00','row',900.00,NULL,NULL,NULL,NULL),
('sidebar',600,4,300,20,'0 0 * * *','Europe/London',3600,'lsmf',10,0,0,0,NULL,'column',NULL,NULL,NULL,NULL,NULL);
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_insert AFTER INSERT ON zones FOR EACH ROW BEGIN
INSERT INTO zone_identities (name) SELECT NEW.name  WHERE NOT EXISTS (SELECT 1 FROM zone_identities live WHERE live.name = NEW.name AND NOT live.deleted);
INSERT INTO zone_names (zone_id, name) SELECT (SELECT MAX(live.id) FROM zone_identities live WHERE live.name = NEW.name AND NOT live.deleted), NEW.name ;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'zones', 'insert', NEW.name, NEW.name, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_object('name', NEW.name, 'height', NEW.height, 'slots', NEW.slots, 'width', NEW.width, 'interval_seconds', NEW.interval_seconds, 'horizon_cron', NEW.horizon_cron, 'timezone', NEW.timezone, 'lead_seconds', NEW.lead_seconds, 'algorithm', NEW.algorithm, 'solve_seconds', NEW.solve_seconds, 'setup_seconds', NEW.setup_seconds, 'replan', NEW.replan IS TRUE, 'paused', NEW.paused IS TRUE, 'hours', NEW.hours, 'direction', NEW.direction, 'monthly_rate', NEW.monthly_rate, 'monthly_floor', NEW.monthly_floor, 'page', NEW.page, 'title', NEW.title, 'tags', NEW.tags), @bannerd_author);
INSERT INTO changes (zone) VALUES (COALESCE(NEW.name, ''));
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_before_update_identity BEFORE UPDATE ON zones FOR EACH ROW BEGIN
INSERT INTO zone_names (zone_id, name) SELECT id, NEW.name FROM zone_identities WHERE name = OLD.name AND NOT deleted AND NEW.name <> OLD.name;
UPDATE zone_identities SET name = NEW.name WHERE name = OLD.name AND NOT deleted AND NEW.name <> OLD.name;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_update AFTER UPDATE ON zones FOR EACH ROW BEGIN
IF NOT (OLD.name <=> NEW.name) OR NOT (OLD.height <=> NEW.height) OR NOT (OLD.slots <=> NEW.slots) OR NOT (OLD.width <=> NEW.width) OR NOT (OLD.interval_seconds <=> NEW.interval_seconds) OR NOT (OLD.horizon_cron <=> NEW.horizon_cron) OR NOT (OLD.timezone <=> NEW.timezone) OR NOT (OLD.lead_seconds <=> NEW.lead_seconds) OR NOT (OLD.algorithm <=> NEW.algorithm) OR NOT (OLD.solve_seconds <=> NEW.solve_seconds) OR NOT (OLD.setup_seconds <=> NEW.setup_seconds) OR NOT (OLD.paused <=> NEW.paused) OR NOT (OLD.hours <=> NEW.hours) OR NOT (OLD.direction <=> NEW.direction) OR NOT (OLD.monthly_rate <=> NEW.monthly_rate) OR NOT (OLD.monthly_floor <=> NEW.monthly_floor) OR NOT (OLD.page <=> NEW.page) OR NOT (OLD.title <=> NEW.title) OR NOT (OLD.tags <=> NEW.tags) THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'zones', 'update', NEW.name, NEW.name, NULLIF(OLD.name, NEW.name), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('name', OLD.name, 'height', OLD.height, 'slots', OLD.slots, 'width', OLD.width, 'interval_seconds', OLD.interval_seconds, 'horizon_cron', OLD.horizon_cron, 'timezone', OLD.timezone, 'lead_seconds', OLD.lead_seconds, 'algorithm', OLD.algorithm, 'solve_seconds', OLD.solve_seconds, 'setup_seconds', OLD.setup_seconds, 'replan', OLD.replan IS TRUE, 'paused', OLD.paused IS TRUE, 'hours', OLD.hours, 'direction', OLD.direction, 'monthly_rate', OLD.monthly_rate, 'monthly_floor', OLD.monthly_floor, 'page', OLD.page, 'title', OLD.title, 'tags', OLD.tags), json_object('name', NEW.name, 'height', NEW.height, 'slots', NEW.slots, 'width', NEW.width, 'interval_seconds', NEW.interval_seconds, 'horizon_cron', NEW.horizon_cron, 'timezone', NEW.timezone, 'lead_seconds', NEW.lead_seconds, 'algorithm', NEW.algorithm, 'solve_seconds', NEW.solve_seconds, 'setup_seconds', NEW.setup_seconds, 'replan', NEW.replan IS TRUE, 'paused', NEW.paused IS TRUE, 'hours', NEW.hours, 'direction', NEW.direction, 'monthly_rate', NEW.monthly_rate, 'monthly_floor', NEW.monthly_floor, 'page', NEW.page, 'title', NEW.title, 'tags', NEW.tags), @bannerd_author); END IF;
INSERT INTO changes (zone) VALUES (COALESCE(NEW.name, ''));
UPDATE plans SET version = COALESCE((
  SELECT MAX(taken.version) + 1 FROM plans taken
  WHERE taken.zone = NEW.name AND taken.starts_at = plans.starts_at AND taken.version >= plans.version
), version), zone = NEW.name WHERE zone = OLD.name AND superseded_at IS NULL AND NEW.name <> OLD.name;
UPDATE packings SET zone = NEW.name WHERE zone = OLD.name AND NEW.name <> OLD.name;
IF NEW.name <> OLD.name THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT UTC_TIMESTAMP(), 'bids', 'update', line.id, line.zone, NULLIF(OLD.name, line.zone), (SELECT zone_id FROM zone_names WHERE zone_names.name = line.zone ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.name ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = line.zone ORDER BY zone_names.id DESC LIMIT 1)), json_object('id', line.id, 'zone', OLD.name, 'name', line.name, 'height', line.height, 'frequency', line.frequency, 'price', line.price, 'kind', line.kind, 'advertiser', line.advertiser, 'category', line.category, 'first_day', line.first_day, 'last_day', line.last_day, 'daypart', line.daypart, 'image_url', line.image_url, 'image_hash', line.image_hash, 'click_url', line.click_url, 'caption', line.caption, 'paused', line.paused IS TRUE, 'deal', line.deal, 'hours', line.hours, 'price_per', line.price_per, 'width', line.width, 'narrow_image_url', line.narrow_image_url, 'narrow_image_hash', line.narrow_image_hash, 'video_url', line.video_url, 'video_hash', line.video_hash, 'html', line.html, 'zip_hash', line.zip_hash, 'tracker_url', line.tracker_url, 'views_goal', line.views_goal), json_object('id', line.id, 'zone', line.zone, 'name', line.name, 'height', line.height, 'frequency', line.frequency, 'price', line.price, 'kind', line.kind, 'advertiser', line.advertiser, 'category', line.category, 'first_day', line.first_day, 'last_day', line.last_day, 'daypart', line.daypart, 'image_url', line.image_url, 'image_hash', line.image_hash, 'click_url', line.click_url, 'caption', line.caption, 'paused', line.paused IS TRUE, 'deal', line.deal, 'hours', line.hours, 'price_per', line.price_per, 'width', line.width, 'narrow_image_url', line.narrow_image_url, 'narrow_image_hash', line.narrow_image_hash, 'video_url', line.video_url, 'video_hash', line.video_hash, 'html', line.html, 'zip_hash', line.zip_hash, 'tracker_url', line.tracker_url, 'views_goal', line.views_goal), @bannerd_author FROM bids line WHERE line.zone = NEW.name; END IF;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_update_screens AFTER UPDATE ON zones FOR EACH ROW BEGIN
UPDATE screen_history SET zone = NEW.name WHERE zone_id = (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1) AND NEW.name <> OLD.name;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_update_ledger AFTER UPDATE ON zones FOR EACH ROW BEGIN
UPDATE ledger SET zone = NEW.name WHERE NEW.name <> OLD.name AND zone_id = (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1) AND NOT EXISTS (SELECT 1 FROM bookkeeping WHERE ledger.month <= closed_through);
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_before_delete BEFORE DELETE ON zones FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT UTC_TIMESTAMP(), 'creatives', 'delete', design.id, (SELECT zone FROM bids WHERE bids.id = design.bid_id), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = (SELECT zone FROM bids WHERE bids.id = design.bid_id) ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', design.id, 'bid_id', design.bid_id, 'name', design.name, 'image_url', design.image_url, 'image_hash', design.image_hash, 'narrow_image_url', design.narrow_image_url, 'narrow_image_hash', design.narrow_image_hash, 'video_url', design.video_url, 'video_hash', design.video_hash, 'caption', design.caption, 'click_url', design.click_url, 'first_day', design.first_day, 'last_day', design.last_day, 'paused', design.paused IS TRUE, 'html', design.html, 'zip_hash', design.zip_hash, 'tracker_url', design.tracker_url), NULL, @bannerd_author FROM bids line JOIN creatives design ON design.bid_id = line.id WHERE line.zone = OLD.name;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT UTC_TIMESTAMP(), 'bids', 'delete', line.id, line.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = line.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', line.id, 'zone', line.zone, 'name', line.name, 'height', line.height, 'frequency', line.frequency, 'price', line.price, 'kind', line.kind, 'advertiser', line.advertiser, 'category', line.category, 'first_day', line.first_day, 'last_day', line.last_day, 'daypart', line.daypart, 'image_url', line.image_url, 'image_hash', line.image_hash, 'click_url', line.click_url, 'caption', line.caption, 'paused', line.paused IS TRUE, 'deal', line.deal, 'hours', line.hours, 'price_per', line.price_per, 'width', line.width, 'narrow_image_url', line.narrow_image_url, 'narrow_image_hash', line.narrow_image_hash, 'video_url', line.video_url, 'video_hash', line.video_hash, 'html', line.html, 'zip_hash', line.zip_hash, 'tracker_url', line.tracker_url, 'views_goal', line.views_goal), NULL, @bannerd_author FROM bids line WHERE line.zone = OLD.name;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT UTC_TIMESTAMP(), 'screens', 'delete', screen.id, screen.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = screen.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('id', screen.id, 'name', screen.name, 'zone', screen.zone), NULL, @bannerd_author FROM screens screen WHERE screen.zone = OLD.name;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_delete AFTER DELETE ON zones FOR EACH ROW BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (UTC_TIMESTAMP(), 'zones', 'delete', OLD.name, OLD.name, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.name ORDER BY zone_names.id DESC LIMIT 1), NULL, json_object('name', OLD.name, 'height', OLD.height, 'slots', OLD.slots, 'width', OLD.width, 'interval_seconds', OLD.interval_seconds, 'horizon_cron', OLD.horizon_cron, 'timezone', OLD.timezone, 'lead_seconds', OLD.lead_seconds, 'algorithm', OLD.algorithm, 'solve_seconds', OLD.solve_seconds, 'setup_seconds', OLD.setup_seconds, 'replan', OLD.replan IS TRUE, 'paused', OLD.paused IS TRUE, 'hours', OLD.hours, 'direction', OLD.direction, 'monthly_rate', OLD.monthly_rate, 'monthly_floor', OLD.monthly_floor, 'page', OLD.page, 'title', OLD.title, 'tags', OLD.tags), NULL, @bannerd_author);
UPDATE plans SET superseded_at = UTC_TIMESTAMP() WHERE zone IN (SELECT OLD.name ) AND superseded_at IS NULL;
UPDATE zone_identities SET deleted = TRUE WHERE name IN (SELECT OLD.name ) AND NOT deleted;
END 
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
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER zones_after_delete_screens AFTER DELETE ON zones FOR EACH ROW BEGIN
UPDATE screen_history SET ends_at = UTC_TIMESTAMP() WHERE ends_at IS NULL AND zone = OLD.name;
END 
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
/*!50001 VIEW `losing_bids` AS select `p`.`zone` AS `zone`,`d`.`bid_id` AS `bid_id`,`d`.`name` AS `name`,`d`.`advertiser` AS `advertiser`,`d`.`kind` AS `kind`,`d`.`height` AS `height`,`d`.`frequency` AS `frequency`,`d`.`price` AS `price`,`d`.`reason` AS `reason`,`p`.`id` AS `plan_id`,`p`.`starts_at` AS `starts_at`,`p`.`ends_at` AS `ends_at`,`b`.`deal` AS `deal` from (((`plans` `p` join `decisions` `d` on(`d`.`plan_id` = `p`.`id`)) join `bids` `b` on(`b`.`id` = `d`.`bid_id` and `b`.`zone` = `p`.`zone`)) left join `deals` on(`deals`.`name` = `b`.`deal`)) where `p`.`superseded_at` is null and `p`.`ends_at` > utc_timestamp() and `d`.`won` = 0 and (`b`.`deal` is null or `deals`.`state` = 'booked') */;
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
/*!50001 VIEW `on_air` AS select `p`.`zone` AS `zone`,`b`.`id` AS `bid_id`,`b`.`name` AS `name`,coalesce(`b`.`advertiser`,`deals`.`advertiser`) AS `advertiser`,`d`.`kind` AS `kind`,`d`.`height` AS `height`,`d`.`frequency` AS `frequency`,round(100.0 * `d`.`frequency` / `p`.`slots`,2) AS `share_percent`,`d`.`price` AS `price`,`p`.`id` AS `plan_id`,`p`.`starts_at` AS `starts_at`,`p`.`ends_at` AS `ends_at`,`b`.`deal` AS `deal` from ((((`plans` `p` join `decisions` `d` on(`d`.`plan_id` = `p`.`id`)) join `bids` `b` on(`b`.`id` = `d`.`bid_id` and `b`.`zone` = `p`.`zone`)) left join `deals` on(`deals`.`name` = `b`.`deal`)) join `zones` `z` on(`z`.`name` = `p`.`zone`)) where `p`.`superseded_at` is null and `p`.`starts_at` <= utc_timestamp() and `p`.`ends_at` > utc_timestamp() and `d`.`won` <> 0 and (`b`.`deal` is null or `deals`.`state` = 'booked') and `z`.`paused` = 0 and `b`.`paused` = 0 and `d`.`height` = case `p`.`direction` when 'row' then `b`.`width` else `b`.`height` end and (`b`.`first_day` is null or `b`.`first_day` <= cast(utc_timestamp() + interval coalesce(`p`.`utc_offset`,0) - 0 second as date)) and (`b`.`last_day` is null or `b`.`last_day` >= cast(utc_timestamp() + interval coalesce(`p`.`utc_offset`,0) - 0 second as date) or `b`.`last_day` >= cast(`p`.`ends_at` + interval coalesce(`p`.`utc_offset`,0) - 7200 second as date) or `b`.`last_day` >= cast(`p`.`ends_at` + interval coalesce(`p`.`utc_offset`,0) - 86400 second as date) and coalesce(`b`.`hours`,`z`.`hours`) is not null) */;
/*!50001 SET character_set_client      = @saved_cs_client */;
/*!50001 SET character_set_results     = @saved_cs_results */;
/*!50001 SET collation_connection      = @saved_col_connection */;
/*!50001 DROP VIEW IF EXISTS `statements`*/;
/*!50001 SET @saved_cs_client          = @@character_set_client */;
/*!50001 SET @saved_cs_results         = @@character_set_results */;
/*!50001 SET @saved_col_connection     = @@collation_connection */;
/*!50001 SET character_set_client      = utf8mb4 */;
/*!50001 SET character_set_results     = utf8mb4 */;
/*!50001 SET collation_connection      = utf8mb4_general_ci */;
/*!50001 CREATE ALGORITHM=UNDEFINED */
/*!50013  SQL SECURITY DEFINER */
/*!50001 VIEW `statements` AS select `l`.`month` AS `month`,`l`.`advertiser` AS `advertiser`,`l`.`deal` AS `deal`,`l`.`zone` AS `zone`,`l`.`name` AS `name`,round(sum(`l`.`sold`),2) AS `sold`,round(sum(case when `l`.`kind` = 'waiver' then 0 else `l`.`credit` end),2) AS `credit`,round(sum(case when `l`.`kind` = 'waiver' then -`l`.`credit` else 0 end),2) AS `adjustment`,round(sum(`l`.`sold`) - sum(`l`.`credit`),2) AS `due`,exists(select 1 from `bookkeeping` where `l`.`month` <= `bookkeeping`.`closed_through` limit 1) AS `closed` from `ledger` `l` where `l`.`kind` <> 'night' group by `l`.`month`,`l`.`advertiser`,`l`.`deal`,`l`.`zone_id`,`l`.`zone`,`l`.`bid_id`,`l`.`name` union all select `a`.`month` AS `month`,`a`.`advertiser` AS `advertiser`,`a`.`deal` AS `deal`,NULL AS `NULL`,NULL AS `NULL`,0.00 AS `0.00`,0.00 AS `0.00`,`a`.`amount` AS `amount`,`a`.`amount` AS `amount`,exists(select 1 from `bookkeeping` where `a`.`month` <= `bookkeeping`.`closed_through` limit 1) AS `Name_exp_10` from `adjustments` `a` */;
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
/*!50001 VIEW `zone_fill` AS select `p`.`zone` AS `zone`,round(cast(100 * `p`.`fill` as decimal(9,4)),2) AS `fill_percent`,`p`.`value` AS `value`,`p`.`bound` AS `bound`,round((10000 * round(100 * (`p`.`bound` - `p`.`value`),0) + nullif(round(100 * `p`.`bound`,0),0) - 1) DIV nullif(round(100 * `p`.`bound`,0),0) / 100.0,2) AS `gap_percent`,`p`.`optimal` AS `optimal`,`p`.`id` AS `plan_id`,`p`.`starts_at` AS `starts_at`,`p`.`ends_at` AS `ends_at` from `plans` `p` where `p`.`superseded_at` is null and `p`.`ends_at` > utc_timestamp() */;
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
