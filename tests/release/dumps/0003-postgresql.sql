SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.adjustments_after_delete_log() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'adjustments', 'delete', OLD.id, NULL, NULL, NULL, NULL, json_build_object('id', OLD.id, 'month', OLD.month, 'amount', OLD.amount, 'advertiser', OLD.advertiser, 'deal', OLD.deal, 'note', OLD.note), NULL, NULLIF(current_setting('bannerd.author', TRUE), ''));
RETURN NULL; END $$;
CREATE FUNCTION public.adjustments_after_insert_log() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'adjustments', 'insert', NEW.id, NULL, NULL, NULL, NULL, NULL, json_build_object('id', NEW.id, 'month', NEW.month, 'amount', NEW.amount, 'advertiser', NEW.advertiser, 'deal', NEW.deal, 'note', NEW.note), NULLIF(current_setting('bannerd.author', TRUE), ''));
RETURN NULL; END $$;
CREATE FUNCTION public.adjustments_after_update_log() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.id IS DISTINCT FROM NEW.id OR OLD.month IS DISTINCT FROM NEW.month OR OLD.amount IS DISTINCT FROM NEW.amount OR OLD.advertiser IS DISTINCT FROM NEW.advertiser OR OLD.deal IS DISTINCT FROM NEW.deal OR OLD.note IS DISTINCT FROM NEW.note THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'adjustments', 'update', NEW.id, NULL, NULLIF(NULL, NULL), NULL, NULL, json_build_object('id', OLD.id, 'month', OLD.month, 'amount', OLD.amount, 'advertiser', OLD.advertiser, 'deal', OLD.deal, 'note', OLD.note), json_build_object('id', NEW.id, 'month', NEW.month, 'amount', NEW.amount, 'advertiser', NEW.advertiser, 'deal', NEW.deal, 'note', NEW.note), NULLIF(current_setting('bannerd.author', TRUE), '')); END IF;
RETURN NULL; END $$;
CREATE FUNCTION public.adjustments_before_delete_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.month <= (SELECT closed_through FROM bookkeeping FOR SHARE) THEN RAISE check_violation USING MESSAGE = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
RETURN OLD;
RETURN NULL; END $$;
CREATE FUNCTION public.adjustments_before_insert_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF NEW.month <= (SELECT closed_through FROM bookkeeping FOR SHARE) THEN RAISE check_violation USING MESSAGE = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
RETURN NEW;
RETURN NULL; END $$;
CREATE FUNCTION public.adjustments_before_truncate_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF EXISTS (SELECT 1 FROM adjustments kept WHERE kept.month <= (SELECT closed_through FROM bookkeeping FOR SHARE)) THEN RAISE check_violation USING MESSAGE = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
RETURN NULL; END $$;
CREATE FUNCTION public.adjustments_before_update_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.month <= (SELECT closed_through FROM bookkeeping FOR SHARE) OR NEW.month <= (SELECT closed_through FROM bookkeeping FOR SHARE) THEN RAISE check_violation USING MESSAGE = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
RETURN NEW;
RETURN NULL; END $$;
CREATE FUNCTION public.bids_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'bids', 'delete', edited.id, edited.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('id', edited.id, 'zone', edited.zone, 'name', edited.name, 'height', edited.height, 'frequency', edited.frequency, 'price', edited.price, 'kind', edited.kind, 'advertiser', edited.advertiser, 'category', edited.category, 'first_day', edited.first_day, 'last_day', edited.last_day, 'daypart', edited.daypart, 'image_url', edited.image_url, 'image_hash', edited.image_hash, 'click_url', edited.click_url, 'caption', edited.caption, 'paused', edited.paused IS TRUE, 'deal', edited.deal, 'hours', edited.hours, 'price_per', edited.price_per, 'width', edited.width, 'narrow_image_url', edited.narrow_image_url, 'narrow_image_hash', edited.narrow_image_hash, 'video_url', edited.video_url, 'video_hash', edited.video_hash, 'html', edited.html, 'zip_hash', edited.zip_hash, 'tracker_url', edited.tracker_url, 'views_goal', edited.views_goal), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(edited.zone, '') FROM edited;
DELETE FROM creatives WHERE bid_id IN (SELECT edited.id FROM edited);
RETURN NULL; END $$;
CREATE FUNCTION public.bids_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'bids', 'insert', edited.id, edited.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_build_object('id', edited.id, 'zone', edited.zone, 'name', edited.name, 'height', edited.height, 'frequency', edited.frequency, 'price', edited.price, 'kind', edited.kind, 'advertiser', edited.advertiser, 'category', edited.category, 'first_day', edited.first_day, 'last_day', edited.last_day, 'daypart', edited.daypart, 'image_url', edited.image_url, 'image_hash', edited.image_hash, 'click_url', edited.click_url, 'caption', edited.caption, 'paused', edited.paused IS TRUE, 'deal', edited.deal, 'hours', edited.hours, 'price_per', edited.price_per, 'width', edited.width, 'narrow_image_url', edited.narrow_image_url, 'narrow_image_hash', edited.narrow_image_hash, 'video_url', edited.video_url, 'video_hash', edited.video_hash, 'html', edited.html, 'zip_hash', edited.zip_hash, 'tracker_url', edited.tracker_url, 'views_goal', edited.views_goal), NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(edited.zone, '') FROM edited;
RETURN NULL; END $$;
CREATE FUNCTION public.bids_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.id IS DISTINCT FROM NEW.id OR OLD.zone IS DISTINCT FROM NEW.zone OR OLD.name IS DISTINCT FROM NEW.name OR OLD.height IS DISTINCT FROM NEW.height OR OLD.frequency IS DISTINCT FROM NEW.frequency OR OLD.price IS DISTINCT FROM NEW.price OR OLD.kind IS DISTINCT FROM NEW.kind OR OLD.advertiser IS DISTINCT FROM NEW.advertiser OR OLD.category IS DISTINCT FROM NEW.category OR OLD.first_day IS DISTINCT FROM NEW.first_day OR OLD.last_day IS DISTINCT FROM NEW.last_day OR OLD.daypart IS DISTINCT FROM NEW.daypart OR OLD.image_url IS DISTINCT FROM NEW.image_url OR OLD.image_hash IS DISTINCT FROM NEW.image_hash OR OLD.click_url IS DISTINCT FROM NEW.click_url OR OLD.caption IS DISTINCT FROM NEW.caption OR OLD.paused IS DISTINCT FROM NEW.paused OR OLD.deal IS DISTINCT FROM NEW.deal OR OLD.hours IS DISTINCT FROM NEW.hours OR OLD.price_per IS DISTINCT FROM NEW.price_per OR OLD.width IS DISTINCT FROM NEW.width OR OLD.narrow_image_url IS DISTINCT FROM NEW.narrow_image_url OR OLD.narrow_image_hash IS DISTINCT FROM NEW.narrow_image_hash OR OLD.video_url IS DISTINCT FROM NEW.video_url OR OLD.video_hash IS DISTINCT FROM NEW.video_hash OR OLD.html IS DISTINCT FROM NEW.html OR OLD.zip_hash IS DISTINCT FROM NEW.zip_hash OR OLD.tracker_url IS DISTINCT FROM NEW.tracker_url OR OLD.views_goal IS DISTINCT FROM NEW.views_goal THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'bids', 'update', NEW.id, NEW.zone, NULLIF(OLD.zone, NEW.zone), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1)), json_build_object('id', OLD.id, 'zone', OLD.zone, 'name', OLD.name, 'height', OLD.height, 'frequency', OLD.frequency, 'price', OLD.price, 'kind', OLD.kind, 'advertiser', OLD.advertiser, 'category', OLD.category, 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'daypart', OLD.daypart, 'image_url', OLD.image_url, 'image_hash', OLD.image_hash, 'click_url', OLD.click_url, 'caption', OLD.caption, 'paused', OLD.paused IS TRUE, 'deal', OLD.deal, 'hours', OLD.hours, 'price_per', OLD.price_per, 'width', OLD.width, 'narrow_image_url', OLD.narrow_image_url, 'narrow_image_hash', OLD.narrow_image_hash, 'video_url', OLD.video_url, 'video_hash', OLD.video_hash, 'html', OLD.html, 'zip_hash', OLD.zip_hash, 'tracker_url', OLD.tracker_url, 'views_goal', OLD.views_goal), json_build_object('id', NEW.id, 'zone', NEW.zone, 'name', NEW.name, 'height', NEW.height, 'frequency', NEW.frequency, 'price', NEW.price, 'kind', NEW.kind, 'advertiser', NEW.advertiser, 'category', NEW.category, 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'daypart', NEW.daypart, 'image_url', NEW.image_url, 'image_hash', NEW.image_hash, 'click_url', NEW.click_url, 'caption', NEW.caption, 'paused', NEW.paused IS TRUE, 'deal', NEW.deal, 'hours', NEW.hours, 'price_per', NEW.price_per, 'width', NEW.width, 'narrow_image_url', NEW.narrow_image_url, 'narrow_image_hash', NEW.narrow_image_hash, 'video_url', NEW.video_url, 'video_hash', NEW.video_hash, 'html', NEW.html, 'zip_hash', NEW.zip_hash, 'tracker_url', NEW.tracker_url, 'views_goal', NEW.views_goal), NULLIF(current_setting('bannerd.author', TRUE), '')); END IF;
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
IF OLD.zone <> NEW.zone THEN INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, '')); END IF;
RETURN NULL; END $$;
CREATE FUNCTION public.bids_before_truncate() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'bids', 'delete', edited.id, edited.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('id', edited.id, 'zone', edited.zone, 'name', edited.name, 'height', edited.height, 'frequency', edited.frequency, 'price', edited.price, 'kind', edited.kind, 'advertiser', edited.advertiser, 'category', edited.category, 'first_day', edited.first_day, 'last_day', edited.last_day, 'daypart', edited.daypart, 'image_url', edited.image_url, 'image_hash', edited.image_hash, 'click_url', edited.click_url, 'caption', edited.caption, 'paused', edited.paused IS TRUE, 'deal', edited.deal, 'hours', edited.hours, 'price_per', edited.price_per, 'width', edited.width, 'narrow_image_url', edited.narrow_image_url, 'narrow_image_hash', edited.narrow_image_hash, 'video_url', edited.video_url, 'video_hash', edited.video_hash, 'html', edited.html, 'zip_hash', edited.zip_hash, 'tracker_url', edited.tracker_url, 'views_goal', edited.views_goal), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM bids edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(edited.zone, '') FROM bids edited;
DELETE FROM creatives WHERE bid_id IN (SELECT edited.id FROM bids edited);
RETURN NULL; END $$;
CREATE FUNCTION public.closed_months_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF EXISTS (SELECT 1 FROM zone_identities z WHERE NOT finished AND (posted_through < CAST(CAST(NEW.month + INTERVAL '1 month' AS DATE) + INTERVAL '-1 day' AS DATE) OR posted_through IS NULL AND EXISTS (SELECT 1 FROM edits WHERE zone_id = z.id AND CAST(made_at AT TIME ZONE 'UTC' AS DATE) < CAST(NEW.month + INTERVAL '1 month' AS DATE)))) OR CAST(date_trunc('second', statement_timestamp()) AT TIME ZONE 'UTC' AS DATE) < CAST(NEW.month + INTERVAL '1 month' AS DATE) AND NOT EXISTS (SELECT 1 FROM zone_identities WHERE posted_through >= CAST(CAST(NEW.month + INTERVAL '1 month' AS DATE) + INTERVAL '-1 day' AS DATE)) THEN RAISE check_violation USING MESSAGE = 'This month is not over, or not posted in every zone. Run: bannerd close --month YYYY-MM'; END IF;
UPDATE bookkeeping SET closed_through = NEW.month WHERE closed_through IS NULL OR closed_through < NEW.month;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'closed_months', 'insert', NEW.month, NULL, NULL, NULL, NULL, NULL, json_build_object('month', NEW.month), NULLIF(current_setting('bannerd.author', TRUE), ''));
RETURN NULL; END $$;
CREATE FUNCTION public.closed_months_before_delete_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF TRUE THEN RAISE check_violation USING MESSAGE = 'A closed month cannot be opened again. Add an adjustment to an open month.'; END IF;
RETURN OLD;
RETURN NULL; END $$;
CREATE FUNCTION public.closed_months_before_update_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF TRUE THEN RAISE check_violation USING MESSAGE = 'A closed month cannot be opened again. Add an adjustment to an open month.'; END IF;
RETURN NEW;
RETURN NULL; END $$;
CREATE FUNCTION public.creatives_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'creatives', 'delete', edited.id, COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('id', edited.id, 'bid_id', edited.bid_id, 'name', edited.name, 'image_url', edited.image_url, 'image_hash', edited.image_hash, 'narrow_image_url', edited.narrow_image_url, 'narrow_image_hash', edited.narrow_image_hash, 'video_url', edited.video_url, 'video_hash', edited.video_hash, 'caption', edited.caption, 'click_url', edited.click_url, 'first_day', edited.first_day, 'last_day', edited.last_day, 'paused', edited.paused IS TRUE, 'html', edited.html, 'zip_hash', edited.zip_hash, 'tracker_url', edited.tracker_url), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), '') FROM edited;
RETURN NULL; END $$;
CREATE FUNCTION public.creatives_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF EXISTS (SELECT 1 FROM edited WHERE NOT EXISTS (SELECT 1 FROM bids WHERE bids.id = edited.bid_id FOR KEY SHARE)) THEN RAISE foreign_key_violation USING MESSAGE = 'creatives.bid_id names no row of bids: insert that first'; END IF;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'creatives', 'insert', edited.id, COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_build_object('id', edited.id, 'bid_id', edited.bid_id, 'name', edited.name, 'image_url', edited.image_url, 'image_hash', edited.image_hash, 'narrow_image_url', edited.narrow_image_url, 'narrow_image_hash', edited.narrow_image_hash, 'video_url', edited.video_url, 'video_hash', edited.video_hash, 'caption', edited.caption, 'click_url', edited.click_url, 'first_day', edited.first_day, 'last_day', edited.last_day, 'paused', edited.paused IS TRUE, 'html', edited.html, 'zip_hash', edited.zip_hash, 'tracker_url', edited.tracker_url), NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), '') FROM edited;
RETURN NULL; END $$;
CREATE FUNCTION public.creatives_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF EXISTS (SELECT 1  WHERE NOT EXISTS (SELECT 1 FROM bids WHERE bids.id = NEW.bid_id FOR KEY SHARE)) THEN RAISE foreign_key_violation USING MESSAGE = 'creatives.bid_id names no row of bids: insert that first'; END IF;
IF OLD.id IS DISTINCT FROM NEW.id OR OLD.bid_id IS DISTINCT FROM NEW.bid_id OR OLD.name IS DISTINCT FROM NEW.name OR OLD.image_url IS DISTINCT FROM NEW.image_url OR OLD.image_hash IS DISTINCT FROM NEW.image_hash OR OLD.narrow_image_url IS DISTINCT FROM NEW.narrow_image_url OR OLD.narrow_image_hash IS DISTINCT FROM NEW.narrow_image_hash OR OLD.video_url IS DISTINCT FROM NEW.video_url OR OLD.video_hash IS DISTINCT FROM NEW.video_hash OR OLD.caption IS DISTINCT FROM NEW.caption OR OLD.click_url IS DISTINCT FROM NEW.click_url OR OLD.first_day IS DISTINCT FROM NEW.first_day OR OLD.last_day IS DISTINCT FROM NEW.last_day OR OLD.paused IS DISTINCT FROM NEW.paused OR OLD.html IS DISTINCT FROM NEW.html OR OLD.zip_hash IS DISTINCT FROM NEW.zip_hash OR OLD.tracker_url IS DISTINCT FROM NEW.tracker_url THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'creatives', 'update', NEW.id, COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), NULLIF(COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1))), (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1)), json_build_object('id', OLD.id, 'bid_id', OLD.bid_id, 'name', OLD.name, 'image_url', OLD.image_url, 'image_hash', OLD.image_hash, 'narrow_image_url', OLD.narrow_image_url, 'narrow_image_hash', OLD.narrow_image_hash, 'video_url', OLD.video_url, 'video_hash', OLD.video_hash, 'caption', OLD.caption, 'click_url', OLD.click_url, 'first_day', OLD.first_day, 'last_day', OLD.last_day, 'paused', OLD.paused IS TRUE, 'html', OLD.html, 'zip_hash', OLD.zip_hash, 'tracker_url', OLD.tracker_url), json_build_object('id', NEW.id, 'bid_id', NEW.bid_id, 'name', NEW.name, 'image_url', NEW.image_url, 'image_hash', NEW.image_hash, 'narrow_image_url', NEW.narrow_image_url, 'narrow_image_hash', NEW.narrow_image_hash, 'video_url', NEW.video_url, 'video_hash', NEW.video_hash, 'caption', NEW.caption, 'click_url', NEW.click_url, 'first_day', NEW.first_day, 'last_day', NEW.last_day, 'paused', NEW.paused IS TRUE, 'html', NEW.html, 'zip_hash', NEW.zip_hash, 'tracker_url', NEW.tracker_url), NULLIF(current_setting('bannerd.author', TRUE), '')); END IF;
INSERT INTO changes (zone) VALUES (COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), ''));
IF COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) <> COALESCE((SELECT zone FROM bids WHERE bids.id = NEW.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(NEW.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) THEN INSERT INTO changes (zone) VALUES (COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = OLD.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(OLD.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), '')); END IF;
RETURN NULL; END $$;
CREATE FUNCTION public.creatives_before_truncate() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'creatives', 'delete', edited.id, COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)) ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('id', edited.id, 'bid_id', edited.bid_id, 'name', edited.name, 'image_url', edited.image_url, 'image_hash', edited.image_hash, 'narrow_image_url', edited.narrow_image_url, 'narrow_image_hash', edited.narrow_image_hash, 'video_url', edited.video_url, 'video_hash', edited.video_hash, 'caption', edited.caption, 'click_url', edited.click_url, 'first_day', edited.first_day, 'last_day', edited.last_day, 'paused', edited.paused IS TRUE, 'html', edited.html, 'zip_hash', edited.zip_hash, 'tracker_url', edited.tracker_url), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM creatives edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(COALESCE((SELECT zone FROM bids WHERE bids.id = edited.bid_id), (SELECT zone FROM edits WHERE table_name = 'bids' AND row_key = CAST(edited.bid_id AS TEXT) ORDER BY edits.id DESC LIMIT 1)), '') FROM creatives edited;
RETURN NULL; END $$;
CREATE FUNCTION public.deals_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'deals', 'delete', edited.name, NULL, NULL, NULL, NULL, json_build_object('name', edited.name, 'advertiser', edited.advertiser, 'state', edited.state, 'reason', edited.reason, 'decide_on', edited.decide_on, 'together', edited.together IS TRUE, 'takeover', edited.takeover IS TRUE), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
RETURN NULL; END $$;
CREATE FUNCTION public.deals_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'deals', 'insert', edited.name, NULL, NULL, NULL, NULL, NULL, json_build_object('name', edited.name, 'advertiser', edited.advertiser, 'state', edited.state, 'reason', edited.reason, 'decide_on', edited.decide_on, 'together', edited.together IS TRUE, 'takeover', edited.takeover IS TRUE), NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
INSERT INTO changes (zone) SELECT DISTINCT zone FROM bids WHERE deal IN (SELECT edited.name FROM edited);
RETURN NULL; END $$;
CREATE FUNCTION public.deals_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.name IS DISTINCT FROM NEW.name OR OLD.advertiser IS DISTINCT FROM NEW.advertiser OR OLD.state IS DISTINCT FROM NEW.state OR OLD.reason IS DISTINCT FROM NEW.reason OR OLD.decide_on IS DISTINCT FROM NEW.decide_on OR OLD.together IS DISTINCT FROM NEW.together OR OLD.takeover IS DISTINCT FROM NEW.takeover THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'deals', 'update', NEW.name, NULL, NULLIF(NULL, NULL), NULL, NULL, json_build_object('name', OLD.name, 'advertiser', OLD.advertiser, 'state', OLD.state, 'reason', OLD.reason, 'decide_on', OLD.decide_on, 'together', OLD.together IS TRUE, 'takeover', OLD.takeover IS TRUE), json_build_object('name', NEW.name, 'advertiser', NEW.advertiser, 'state', NEW.state, 'reason', NEW.reason, 'decide_on', NEW.decide_on, 'together', NEW.together IS TRUE, 'takeover', NEW.takeover IS TRUE), NULLIF(current_setting('bannerd.author', TRUE), '')); END IF;
INSERT INTO changes (zone) SELECT DISTINCT zone FROM bids WHERE deal = NEW.name;
RETURN NULL; END $$;
CREATE FUNCTION public.deals_before_truncate() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'deals', 'delete', edited.name, NULL, NULL, NULL, NULL, json_build_object('name', edited.name, 'advertiser', edited.advertiser, 'state', edited.state, 'reason', edited.reason, 'decide_on', edited.decide_on, 'together', edited.together IS TRUE, 'takeover', edited.takeover IS TRUE), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM deals edited;
RETURN NULL; END $$;
CREATE FUNCTION public.ledger_before_delete_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.month <= (SELECT closed_through FROM bookkeeping FOR SHARE) THEN RAISE check_violation USING MESSAGE = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
RETURN OLD;
RETURN NULL; END $$;
CREATE FUNCTION public.ledger_before_insert_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF NEW.month <= (SELECT closed_through FROM bookkeeping FOR SHARE) THEN RAISE check_violation USING MESSAGE = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
RETURN NEW;
RETURN NULL; END $$;
CREATE FUNCTION public.ledger_before_truncate_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF EXISTS (SELECT 1 FROM ledger kept WHERE kept.month <= (SELECT closed_through FROM bookkeeping FOR SHARE)) THEN RAISE check_violation USING MESSAGE = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
RETURN NULL; END $$;
CREATE FUNCTION public.ledger_before_update_guard() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.month <= (SELECT closed_through FROM bookkeeping FOR SHARE) OR NEW.month <= (SELECT closed_through FROM bookkeeping FOR SHARE) THEN RAISE check_violation USING MESSAGE = 'This month is closed, so its rows cannot change. Add an adjustment to an open month.'; END IF;
RETURN NEW;
RETURN NULL; END $$;
CREATE FUNCTION public.plans_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(OLD.zone, ''));
RETURN NULL; END $$;
CREATE FUNCTION public.plans_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
RETURN NULL; END $$;
CREATE FUNCTION public.plans_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO changes (zone) VALUES (COALESCE(NEW.zone, ''));
RETURN NULL; END $$;
CREATE FUNCTION public.plays_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, CAST(NEW.day + INTERVAL '-1 day' AS DATE), NEW.day FROM screen_history h JOIN zone_identities z ON z.id = h.zone_id WHERE h.id = NEW.history_id AND NEW.hour >= 0 AND (NEW.day <= z.posted_through OR CAST(NEW.day + INTERVAL '-1 day' AS DATE) = z.posted_through AND NEW.hour < z.night_hours);
RETURN NULL; END $$;
CREATE FUNCTION public.plays_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, CAST(NEW.day + INTERVAL '-1 day' AS DATE), NEW.day FROM screen_history h JOIN zone_identities z ON z.id = h.zone_id WHERE h.id = NEW.history_id AND NEW.hour >= 0 AND (NEW.day <= z.posted_through OR CAST(NEW.day + INTERVAL '-1 day' AS DATE) = z.posted_through AND NEW.hour < z.night_hours);
RETURN NULL; END $$;
CREATE FUNCTION public.screen_history_before_insert_zone() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
NEW.zone_id := COALESCE(NEW.zone_id, (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1));
RETURN NEW;
RETURN NULL; END $$;
CREATE FUNCTION public.screens_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
UPDATE screen_history SET ends_at = date_trunc('second', statement_timestamp()) WHERE ends_at IS NULL AND screen_id = OLD.id;
INSERT INTO changes (zone) SELECT OLD.zone;
RETURN NULL; END $$;
CREATE FUNCTION public.screens_after_delete_log() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'screens', 'delete', edited.id, edited.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('id', edited.id, 'name', edited.name, 'zone', edited.zone), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(edited.zone, '') FROM edited;
RETURN NULL; END $$;
CREATE FUNCTION public.screens_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO changes (zone) SELECT NEW.zone;
RETURN NULL; END $$;
CREATE FUNCTION public.screens_after_insert_log() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'screens', 'insert', edited.id, edited.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_build_object('id', edited.id, 'name', edited.name, 'zone', edited.zone), NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(edited.zone, '') FROM edited;
RETURN NULL; END $$;
CREATE FUNCTION public.screens_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
UPDATE screen_history SET ends_at = date_trunc('second', statement_timestamp()) WHERE ends_at IS NULL AND screen_id = OLD.id AND NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
UPDATE screen_history SET screen = NEW.name WHERE screen_id = OLD.id AND NEW.name <> OLD.name;
INSERT INTO changes (zone) SELECT OLD.zone WHERE NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
INSERT INTO changes (zone) SELECT NEW.zone WHERE NEW.zone <> OLD.zone AND EXISTS (SELECT 1 FROM zones WHERE name = OLD.zone);
RETURN NULL; END $$;
CREATE FUNCTION public.screens_after_update_log() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.id IS DISTINCT FROM NEW.id OR OLD.name IS DISTINCT FROM NEW.name OR OLD.zone IS DISTINCT FROM NEW.zone THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'screens', 'update', NEW.id, NEW.zone, NULLIF(OLD.zone, NEW.zone), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1), NULLIF((SELECT zone_id FROM zone_names WHERE zone_names.name = OLD.zone ORDER BY zone_names.id DESC LIMIT 1), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.zone ORDER BY zone_names.id DESC LIMIT 1)), json_build_object('id', OLD.id, 'name', OLD.name, 'zone', OLD.zone), json_build_object('id', NEW.id, 'name', NEW.name, 'zone', NEW.zone), NULLIF(current_setting('bannerd.author', TRUE), '')); END IF;
RETURN NULL; END $$;
CREATE FUNCTION public.screens_before_insert_secret() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
NEW.secret := COALESCE(NEW.secret, replace(CAST(gen_random_uuid() AS text), '-', ''));
RETURN NEW;
RETURN NULL; END $$;
CREATE FUNCTION public.screens_before_truncate_log() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'screens', 'delete', edited.id, edited.zone, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.zone ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('id', edited.id, 'name', edited.name, 'zone', edited.zone), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM screens edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(edited.zone, '') FROM screens edited;
RETURN NULL; END $$;
CREATE FUNCTION public.screens_before_update_secret() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
NEW.secret := COALESCE(NEW.secret, replace(CAST(gen_random_uuid() AS text), '-', ''));
RETURN NEW;
RETURN NULL; END $$;
CREATE FUNCTION public.uptimes_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, CAST(CAST(NEW.starts_at AT TIME ZONE 'UTC' AS DATE) + INTERVAL '-2 day' AS DATE), CAST(CAST(NEW.ends_at AT TIME ZONE 'UTC' AS DATE) + INTERVAL '1 day' AS DATE) FROM zone_names n JOIN zone_identities z ON z.id = n.zone_id WHERE n.name = NEW.zone AND NEW.starts_at < z.night_until;
RETURN NULL; END $$;
CREATE FUNCTION public.uptimes_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO late_facts (zone_id, first_day, last_day) SELECT z.id, CAST(CAST(OLD.ends_at AT TIME ZONE 'UTC' AS DATE) + INTERVAL '-2 day' AS DATE), CAST(CAST(NEW.ends_at AT TIME ZONE 'UTC' AS DATE) + INTERVAL '1 day' AS DATE) FROM zone_names n JOIN zone_identities z ON z.id = n.zone_id WHERE n.name = NEW.zone AND OLD.ends_at < z.night_until;
RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'zones', 'delete', edited.name, edited.name, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.name ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('name', edited.name, 'height', edited.height, 'slots', edited.slots, 'width', edited.width, 'interval_seconds', edited.interval_seconds, 'horizon_cron', edited.horizon_cron, 'timezone', edited.timezone, 'lead_seconds', edited.lead_seconds, 'algorithm', edited.algorithm, 'solve_seconds', edited.solve_seconds, 'setup_seconds', edited.setup_seconds, 'replan', edited.replan IS TRUE, 'paused', edited.paused IS TRUE, 'hours', edited.hours, 'direction', edited.direction, 'monthly_rate', edited.monthly_rate, 'monthly_floor', edited.monthly_floor, 'page', edited.page, 'title', edited.title, 'tags', edited.tags), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
UPDATE plans SET superseded_at = date_trunc('second', statement_timestamp()) WHERE zone IN (SELECT edited.name FROM edited) AND superseded_at IS NULL;
UPDATE zone_identities SET deleted = TRUE WHERE name IN (SELECT edited.name FROM edited) AND NOT deleted;
RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_delete_screens() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
UPDATE screen_history SET ends_at = date_trunc('second', statement_timestamp()) WHERE ends_at IS NULL AND zone = OLD.name;
RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO zone_identities (name) SELECT edited.name FROM edited WHERE NOT EXISTS (SELECT 1 FROM zone_identities live WHERE live.name = edited.name AND NOT live.deleted);
INSERT INTO zone_names (zone_id, name) SELECT (SELECT MAX(live.id) FROM zone_identities live WHERE live.name = edited.name AND NOT live.deleted), edited.name FROM edited;
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'zones', 'insert', edited.name, edited.name, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.name ORDER BY zone_names.id DESC LIMIT 1), NULL, NULL, json_build_object('name', edited.name, 'height', edited.height, 'slots', edited.slots, 'width', edited.width, 'interval_seconds', edited.interval_seconds, 'horizon_cron', edited.horizon_cron, 'timezone', edited.timezone, 'lead_seconds', edited.lead_seconds, 'algorithm', edited.algorithm, 'solve_seconds', edited.solve_seconds, 'setup_seconds', edited.setup_seconds, 'replan', edited.replan IS TRUE, 'paused', edited.paused IS TRUE, 'hours', edited.hours, 'direction', edited.direction, 'monthly_rate', edited.monthly_rate, 'monthly_floor', edited.monthly_floor, 'page', edited.page, 'title', edited.title, 'tags', edited.tags), NULLIF(current_setting('bannerd.author', TRUE), '') FROM edited;
INSERT INTO changes (zone) SELECT DISTINCT COALESCE(edited.name, '') FROM edited;
RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
IF OLD.name IS DISTINCT FROM NEW.name OR OLD.height IS DISTINCT FROM NEW.height OR OLD.slots IS DISTINCT FROM NEW.slots OR OLD.width IS DISTINCT FROM NEW.width OR OLD.interval_seconds IS DISTINCT FROM NEW.interval_seconds OR OLD.horizon_cron IS DISTINCT FROM NEW.horizon_cron OR OLD.timezone IS DISTINCT FROM NEW.timezone OR OLD.lead_seconds IS DISTINCT FROM NEW.lead_seconds OR OLD.algorithm IS DISTINCT FROM NEW.algorithm OR OLD.solve_seconds IS DISTINCT FROM NEW.solve_seconds OR OLD.setup_seconds IS DISTINCT FROM NEW.setup_seconds OR OLD.paused IS DISTINCT FROM NEW.paused OR OLD.hours IS DISTINCT FROM NEW.hours OR OLD.direction IS DISTINCT FROM NEW.direction OR OLD.monthly_rate IS DISTINCT FROM NEW.monthly_rate OR OLD.monthly_floor IS DISTINCT FROM NEW.monthly_floor OR OLD.page IS DISTINCT FROM NEW.page OR OLD.title IS DISTINCT FROM NEW.title OR OLD.tags IS DISTINCT FROM NEW.tags THEN INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) VALUES (date_trunc('second', statement_timestamp()), 'zones', 'update', NEW.name, NEW.name, NULLIF(OLD.name, NEW.name), (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('name', OLD.name, 'height', OLD.height, 'slots', OLD.slots, 'width', OLD.width, 'interval_seconds', OLD.interval_seconds, 'horizon_cron', OLD.horizon_cron, 'timezone', OLD.timezone, 'lead_seconds', OLD.lead_seconds, 'algorithm', OLD.algorithm, 'solve_seconds', OLD.solve_seconds, 'setup_seconds', OLD.setup_seconds, 'replan', OLD.replan IS TRUE, 'paused', OLD.paused IS TRUE, 'hours', OLD.hours, 'direction', OLD.direction, 'monthly_rate', OLD.monthly_rate, 'monthly_floor', OLD.monthly_floor, 'page', OLD.page, 'title', OLD.title, 'tags', OLD.tags), json_build_object('name', NEW.name, 'height', NEW.height, 'slots', NEW.slots, 'width', NEW.width, 'interval_seconds', NEW.interval_seconds, 'horizon_cron', NEW.horizon_cron, 'timezone', NEW.timezone, 'lead_seconds', NEW.lead_seconds, 'algorithm', NEW.algorithm, 'solve_seconds', NEW.solve_seconds, 'setup_seconds', NEW.setup_seconds, 'replan', NEW.replan IS TRUE, 'paused', NEW.paused IS TRUE, 'hours', NEW.hours, 'direction', NEW.direction, 'monthly_rate', NEW.monthly_rate, 'monthly_floor', NEW.monthly_floor, 'page', NEW.page, 'title', NEW.title, 'tags', NEW.tags), NULLIF(current_setting('bannerd.author', TRUE), '')); END IF;
INSERT INTO changes (zone) VALUES (COALESCE(NEW.name, ''));
UPDATE plans SET version = COALESCE((
  SELECT MAX(taken.version) + 1 FROM plans taken
  WHERE taken.zone = NEW.name AND taken.starts_at = plans.starts_at AND taken.version >= plans.version
), version), zone = NEW.name WHERE zone = OLD.name AND superseded_at IS NULL AND NEW.name <> OLD.name;
UPDATE packings SET zone = NEW.name WHERE zone = OLD.name AND NEW.name <> OLD.name;
RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_update_ledger() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
UPDATE ledger SET zone = NEW.name WHERE NEW.name <> OLD.name AND zone_id = (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1) AND NOT EXISTS (SELECT 1 FROM bookkeeping WHERE ledger.month <= closed_through);
RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_update_screens() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
UPDATE screen_history SET zone = NEW.name WHERE zone_id = (SELECT zone_id FROM zone_names WHERE zone_names.name = NEW.name ORDER BY zone_names.id DESC LIMIT 1) AND NEW.name <> OLD.name;
RETURN NULL; END $$;
CREATE FUNCTION public.zones_before_truncate() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO edits (made_at, table_name, action, row_key, zone, old_zone, zone_id, old_zone_id, old_values, new_values, author) SELECT date_trunc('second', statement_timestamp()), 'zones', 'delete', edited.name, edited.name, NULL, (SELECT zone_id FROM zone_names WHERE zone_names.name = edited.name ORDER BY zone_names.id DESC LIMIT 1), NULL, json_build_object('name', edited.name, 'height', edited.height, 'slots', edited.slots, 'width', edited.width, 'interval_seconds', edited.interval_seconds, 'horizon_cron', edited.horizon_cron, 'timezone', edited.timezone, 'lead_seconds', edited.lead_seconds, 'algorithm', edited.algorithm, 'solve_seconds', edited.solve_seconds, 'setup_seconds', edited.setup_seconds, 'replan', edited.replan IS TRUE, 'paused', edited.paused IS TRUE, 'hours', edited.hours, 'direction', edited.direction, 'monthly_rate', edited.monthly_rate, 'monthly_floor', edited.monthly_floor, 'page', edited.page, 'title', edited.title, 'tags', edited.tags), NULL, NULLIF(current_setting('bannerd.author', TRUE), '') FROM zones edited;
UPDATE plans SET superseded_at = date_trunc('second', statement_timestamp()) WHERE zone IN (SELECT edited.name FROM zones edited) AND superseded_at IS NULL;
UPDATE zone_identities SET deleted = TRUE WHERE name IN (SELECT edited.name FROM zones edited) AND NOT deleted;
RETURN NULL; END $$;
CREATE FUNCTION public.zones_before_update_identity() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$ BEGIN
INSERT INTO zone_names (zone_id, name) SELECT id, NEW.name FROM zone_identities WHERE name = OLD.name AND NOT deleted AND NEW.name <> OLD.name;
UPDATE zone_identities SET name = NEW.name WHERE name = OLD.name AND NOT deleted AND NEW.name <> OLD.name;
RETURN NEW;
RETURN NULL; END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.adjustments (
    id bigint NOT NULL,
    advertiser character varying(200),
    month date NOT NULL,
    amount numeric(12,2) NOT NULL,
    note text NOT NULL,
    deal character varying(200),
    made_at timestamp with time zone DEFAULT date_trunc('second'::text, statement_timestamp()) NOT NULL,
    author character varying(100),
    CONSTRAINT amount_is_a_number_within_10_billion CHECK (((amount > ('-10000000000'::bigint)::numeric) AND (amount < ('10000000000'::bigint)::numeric))),
    CONSTRAINT month_is_1970_to_9999 CHECK (((month >= '1970-01-01'::date) AND (month <= '9999-12-31'::date))),
    CONSTRAINT month_is_given_by_its_first_day CHECK ((EXTRACT(day FROM month) = (1)::numeric))
);
CREATE SEQUENCE public.adjustments_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.adjustments_id_seq OWNED BY public.adjustments.id;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.assignments (
    plan_id bigint NOT NULL,
    slot integer NOT NULL,
    bid_id bigint NOT NULL
);
CREATE TABLE public.balances (
    bid_id bigint NOT NULL,
    as_of timestamp with time zone NOT NULL,
    balance text NOT NULL
);
CREATE TABLE public.bids (
    id bigint NOT NULL,
    zone character varying(64) NOT NULL,
    name character varying(200) NOT NULL,
    height integer,
    frequency integer,
    price numeric(12,2),
    kind character varying(16) DEFAULT 'standard'::character varying NOT NULL,
    advertiser character varying(200),
    category character varying(200),
    first_day date,
    last_day date,
    daypart character varying(200),
    image_url character varying(2000),
    image_hash character varying(64),
    click_url character varying(2000),
    caption character varying(1000),
    paused boolean DEFAULT false NOT NULL,
    deal character varying(200),
    hours text,
    price_per character varying(16) DEFAULT 'horizon'::character varying NOT NULL,
    width integer,
    narrow_image_url character varying(2000),
    narrow_image_hash character varying(64),
    video_url character varying(2000),
    video_hash character varying(64),
    html text,
    zip_hash character varying(64),
    tracker_url character varying(2000),
    views_goal integer,
    CONSTRAINT click_url_starts_with_http_https_mailto_or_tel CHECK (((lower(substr((click_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((click_url)::text, 1, 8)) = 'https://'::text) OR (lower(substr((click_url)::text, 1, 7)) = 'mailto:'::text) OR (lower(substr((click_url)::text, 1, 4)) = 'tel:'::text))),
    CONSTRAINT first_day_is_1970_to_9999 CHECK (((first_day >= '1970-01-01'::date) AND (first_day <= '9999-12-31'::date))),
    CONSTRAINT first_day_is_not_after_last_day CHECK ((first_day <= last_day)),
    CONSTRAINT frequency_is_1_to_2147483647 CHECK (((frequency >= 1) AND (frequency <= 2147483647))),
    CONSTRAINT frequency_is_given_unless_kind_is_house CHECK ((((kind)::text = 'house'::text) = (frequency IS NULL))),
    CONSTRAINT height_is_1_to_2147483647 CHECK (((height >= 1) AND (height <= 2147483647))),
    CONSTRAINT height_or_width_is_given CHECK (((height IS NOT NULL) OR (width IS NOT NULL))),
    CONSTRAINT image_url_starts_with_http_or_https CHECK (((lower(substr((image_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((image_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT kind_is_standard_guaranteed_or_house CHECK (((kind)::text = ANY ((ARRAY['standard'::character varying, 'guaranteed'::character varying, 'house'::character varying])::text[]))),
    CONSTRAINT last_day_is_1970_to_9999 CHECK (((last_day >= '1970-01-01'::date) AND (last_day <= '9999-12-31'::date))),
    CONSTRAINT name_is_not_empty CHECK ((length(TRIM(BOTH FROM name)) > 0)),
    CONSTRAINT narrow_image_url_starts_with_http_or_https CHECK (((lower(substr((narrow_image_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((narrow_image_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT price_is_a_number_from_0_to_10_billion CHECK (((price >= (0)::numeric) AND (price < ('10000000000'::bigint)::numeric))),
    CONSTRAINT price_per_flight_needs_first_day_and_last_day CHECK ((((price_per)::text <> 'flight'::text) OR ((first_day IS NOT NULL) AND (last_day IS NOT NULL)))),
    CONSTRAINT price_per_is_horizon_day_week_month_flight_or_thousand CHECK (((price_per)::text = ANY ((ARRAY['horizon'::character varying, 'day'::character varying, 'week'::character varying, 'month'::character varying, 'flight'::character varying, 'thousand'::character varying])::text[]))),
    CONSTRAINT price_per_thousand_needs_views_goal CHECK ((((price_per)::text <> 'thousand'::text) OR (views_goal IS NOT NULL))),
    CONSTRAINT tracker_url_starts_with_http_or_https CHECK (((lower(substr((tracker_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((tracker_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT video_url_starts_with_http_or_https CHECK (((lower(substr((video_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((video_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT views_goal_is_1_to_2147483647 CHECK (((views_goal >= 1) AND (views_goal <= 2147483647))),
    CONSTRAINT views_goal_needs_a_guarantee CHECK (((views_goal IS NULL) OR ((kind)::text = 'guaranteed'::text) OR (((kind)::text = 'standard'::text) AND (deal IS NOT NULL)))),
    CONSTRAINT views_goal_needs_first_day_and_last_day CHECK (((views_goal IS NULL) OR ((first_day IS NOT NULL) AND (last_day IS NOT NULL)))),
    CONSTRAINT width_is_1_to_2147483647 CHECK (((width >= 1) AND (width <= 2147483647)))
);
CREATE SEQUENCE public.bids_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.bids_id_seq OWNED BY public.bids.id;
CREATE TABLE public.bookings (
    id bigint NOT NULL,
    made_at timestamp with time zone NOT NULL,
    unattended boolean NOT NULL,
    booked integer NOT NULL,
    declined integer NOT NULL,
    value numeric(20,2) NOT NULL,
    bound numeric(20,2) NOT NULL,
    seconds double precision NOT NULL,
    failure text
);
CREATE SEQUENCE public.bookings_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.bookings_id_seq OWNED BY public.bookings.id;
CREATE TABLE public.bookkeeping (
    id integer NOT NULL,
    closed_through date,
    currency character varying(8)
);
CREATE TABLE public.changes (
    id bigint NOT NULL,
    zone character varying(64) NOT NULL
);
CREATE SEQUENCE public.changes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.changes_id_seq OWNED BY public.changes.id;
CREATE TABLE public.closed_months (
    month date NOT NULL,
    closed_at timestamp with time zone DEFAULT date_trunc('second'::text, statement_timestamp()) NOT NULL,
    author character varying(100),
    CONSTRAINT month_is_1970_to_9999 CHECK (((month >= '1970-01-01'::date) AND (month <= '9999-12-31'::date))),
    CONSTRAINT month_is_given_by_its_first_day CHECK ((EXTRACT(day FROM month) = (1)::numeric))
);
CREATE TABLE public.creatives (
    id bigint NOT NULL,
    bid_id bigint NOT NULL,
    name character varying(200),
    image_url character varying(2000),
    image_hash character varying(64),
    narrow_image_url character varying(2000),
    narrow_image_hash character varying(64),
    video_url character varying(2000),
    video_hash character varying(64),
    caption character varying(1000),
    click_url character varying(2000),
    first_day date,
    last_day date,
    paused boolean DEFAULT false NOT NULL,
    html text,
    zip_hash character varying(64),
    tracker_url character varying(2000),
    CONSTRAINT click_url_starts_with_http_https_mailto_or_tel CHECK (((lower(substr((click_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((click_url)::text, 1, 8)) = 'https://'::text) OR (lower(substr((click_url)::text, 1, 7)) = 'mailto:'::text) OR (lower(substr((click_url)::text, 1, 4)) = 'tel:'::text))),
    CONSTRAINT first_day_is_1970_to_9999 CHECK (((first_day >= '1970-01-01'::date) AND (first_day <= '9999-12-31'::date))),
    CONSTRAINT first_day_is_not_after_last_day CHECK ((first_day <= last_day)),
    CONSTRAINT image_url_starts_with_http_or_https CHECK (((lower(substr((image_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((image_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT last_day_is_1970_to_9999 CHECK (((last_day >= '1970-01-01'::date) AND (last_day <= '9999-12-31'::date))),
    CONSTRAINT narrow_image_url_starts_with_http_or_https CHECK (((lower(substr((narrow_image_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((narrow_image_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT tracker_url_starts_with_http_or_https CHECK (((lower(substr((tracker_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((tracker_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT video_url_starts_with_http_or_https CHECK (((lower(substr((video_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((video_url)::text, 1, 8)) = 'https://'::text)))
);
CREATE SEQUENCE public.creatives_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.creatives_id_seq OWNED BY public.creatives.id;
CREATE TABLE public.dashboard_logins (
    cookie_hash character varying(64) NOT NULL,
    token_hash character varying(64),
    made_at timestamp with time zone NOT NULL,
    ended boolean DEFAULT false NOT NULL
);
CREATE TABLE public.dashboard_users (
    name character varying(100) NOT NULL,
    role character varying(8) NOT NULL,
    token_hash character varying(64) NOT NULL,
    made_at timestamp with time zone DEFAULT date_trunc('second'::text, statement_timestamp()) NOT NULL,
    CONSTRAINT role_is_viewer_seller_or_owner CHECK (((role)::text = ANY ((ARRAY['viewer'::character varying, 'seller'::character varying, 'owner'::character varying])::text[])))
);
CREATE TABLE public.database_marks (
    mark character varying(12) NOT NULL
);
CREATE TABLE public.deals (
    name character varying(200) NOT NULL,
    advertiser character varying(200),
    state character varying(16) DEFAULT 'offered'::character varying NOT NULL,
    reason text,
    decide_on date,
    together boolean DEFAULT false NOT NULL,
    takeover boolean DEFAULT false NOT NULL,
    CONSTRAINT decide_on_is_1970_to_9999 CHECK (((decide_on >= '1970-01-01'::date) AND (decide_on <= '9999-12-31'::date))),
    CONSTRAINT name_is_not_empty CHECK ((length(TRIM(BOTH FROM name)) > 0)),
    CONSTRAINT state_is_draft_offered_booked_declined_or_cancelled CHECK (((state)::text = ANY ((ARRAY['draft'::character varying, 'offered'::character varying, 'booked'::character varying, 'declined'::character varying, 'cancelled'::character varying])::text[])))
);
CREATE TABLE public.decisions (
    plan_id bigint NOT NULL,
    bid_id bigint NOT NULL,
    won boolean NOT NULL,
    reason text NOT NULL,
    name character varying(200) NOT NULL,
    advertiser character varying(200),
    kind character varying(16) NOT NULL,
    category character varying(200),
    height integer,
    frequency integer,
    price numeric(12,2),
    edit_id bigint,
    agreed_price numeric(12,2),
    price_per character varying(16)
);
CREATE TABLE public.deliveries (
    zone character varying(64) NOT NULL,
    day date NOT NULL,
    bid_id bigint NOT NULL,
    name character varying(200) NOT NULL,
    advertiser character varying(200),
    scheduled bigint NOT NULL,
    views bigint NOT NULL,
    clicks bigint NOT NULL
);
CREATE TABLE public.design_deliveries (
    zone character varying(64) NOT NULL,
    day date NOT NULL,
    bid_id bigint NOT NULL,
    creative_id bigint NOT NULL,
    scheduled bigint NOT NULL,
    views bigint NOT NULL,
    clicks bigint NOT NULL
);
CREATE TABLE public.edits (
    id bigint NOT NULL,
    made_at timestamp with time zone DEFAULT date_trunc('second'::text, statement_timestamp()) NOT NULL,
    table_name character varying(16) NOT NULL,
    action character varying(8) NOT NULL,
    row_key character varying(200) NOT NULL,
    zone character varying(64),
    old_zone character varying(64),
    old_values text,
    new_values text,
    zone_id bigint,
    old_zone_id bigint,
    author character varying(100)
);
CREATE SEQUENCE public.edits_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.edits_id_seq OWNED BY public.edits.id;
CREATE TABLE public.images (
    hash character varying(64) NOT NULL,
    media_type character varying(32) NOT NULL,
    width integer NOT NULL,
    height integer NOT NULL,
    content bytea NOT NULL,
    unused_since timestamp with time zone
);
CREATE TABLE public.late_facts (
    id bigint NOT NULL,
    zone_id bigint NOT NULL,
    first_day date NOT NULL,
    last_day date NOT NULL
);
CREATE SEQUENCE public.late_facts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.late_facts_id_seq OWNED BY public.late_facts.id;
CREATE TABLE public.latest_intervals (
    zone character varying(64) NOT NULL,
    starts_at timestamp with time zone,
    counted_until timestamp with time zone,
    bid_ids text NOT NULL
);
CREATE TABLE public.leases (
    zone character varying(64) NOT NULL,
    holder character varying(200) NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.ledger (
    id bigint NOT NULL,
    day date NOT NULL,
    month date NOT NULL,
    zone character varying(64) NOT NULL,
    bid_id bigint NOT NULL,
    deal character varying(200),
    advertiser character varying(200),
    name character varying(200) NOT NULL,
    promised bigint,
    delivered bigint NOT NULL,
    sold numeric(20,2) NOT NULL,
    credit numeric(20,2) NOT NULL,
    note text,
    zone_id bigint NOT NULL,
    kind character varying(8) DEFAULT 'day'::character varying NOT NULL,
    owed double precision DEFAULT '0'::double precision NOT NULL,
    promise text,
    CONSTRAINT month_is_1970_to_9999 CHECK (((month >= '1970-01-01'::date) AND (month <= '9999-12-31'::date))),
    CONSTRAINT month_is_given_by_its_first_day CHECK ((EXTRACT(day FROM month) = (1)::numeric))
);
CREATE SEQUENCE public.ledger_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.ledger_id_seq OWNED BY public.ledger.id;
CREATE TABLE public.plans (
    id bigint NOT NULL,
    zone character varying(64) NOT NULL,
    starts_at timestamp with time zone NOT NULL,
    ends_at timestamp with time zone NOT NULL,
    version integer NOT NULL,
    planned_at timestamp with time zone NOT NULL,
    superseded_at timestamp with time zone,
    first_planned_at timestamp with time zone NOT NULL,
    height integer NOT NULL,
    slots integer NOT NULL,
    width integer NOT NULL,
    interval_seconds integer NOT NULL,
    timezone character varying(64) NOT NULL,
    algorithm character varying(32) NOT NULL,
    priced boolean NOT NULL,
    value numeric(20,2) NOT NULL,
    bound numeric(20,2) NOT NULL,
    optimal boolean NOT NULL,
    ga_lsmf_value numeric(20,2),
    fill double precision NOT NULL,
    seconds double precision NOT NULL,
    origin character varying(16) NOT NULL,
    failure text,
    fingerprint character varying(64) NOT NULL,
    rotation text NOT NULL,
    horizon_starts_at timestamp with time zone,
    horizon_ends_at timestamp with time zone,
    edit_id bigint,
    contest_key character varying(64),
    schedule_key character varying(64),
    direction character varying(8) DEFAULT 'column'::character varying NOT NULL,
    utc_offset integer,
    horizon_cron character varying(200),
    page_key character varying(64),
    zone_id bigint
);
CREATE VIEW public.losing_bids AS
 SELECT p.zone,
    d.bid_id,
    d.name,
    d.advertiser,
    d.kind,
    d.height,
    d.frequency,
    d.price,
    d.reason,
    p.id AS plan_id,
    p.starts_at,
    p.ends_at,
    b.deal
   FROM (((public.plans p
     JOIN public.decisions d ON ((d.plan_id = p.id)))
     JOIN public.bids b ON (((b.id = d.bid_id) AND ((b.zone)::text = (p.zone)::text))))
     LEFT JOIN public.deals ON (((deals.name)::text = (b.deal)::text)))
  WHERE ((p.superseded_at IS NULL) AND (p.ends_at > date_trunc('second'::text, statement_timestamp())) AND (NOT d.won) AND ((b.deal IS NULL) OR ((deals.state)::text = 'booked'::text)));
CREATE TABLE public.notices (
    digest character varying(64) NOT NULL,
    message text NOT NULL,
    began_at timestamp with time zone NOT NULL,
    told_at timestamp with time zone,
    ended_at timestamp with time zone,
    held_until timestamp with time zone
);
CREATE TABLE public.zones (
    name character varying(64) NOT NULL,
    height integer NOT NULL,
    slots integer NOT NULL,
    width integer DEFAULT 300 NOT NULL,
    interval_seconds integer DEFAULT 20 NOT NULL,
    horizon_cron character varying(200) DEFAULT '0 0 * * *'::character varying NOT NULL,
    timezone character varying(64) DEFAULT 'UTC'::character varying NOT NULL,
    lead_seconds integer DEFAULT 3600 NOT NULL,
    algorithm character varying(32) DEFAULT 'auto'::character varying NOT NULL,
    solve_seconds double precision DEFAULT '10'::double precision NOT NULL,
    setup_seconds integer DEFAULT 600 NOT NULL,
    replan boolean DEFAULT false NOT NULL,
    paused boolean DEFAULT false NOT NULL,
    hours text,
    direction character varying(8) DEFAULT 'column'::character varying NOT NULL,
    monthly_rate numeric(12,2),
    monthly_floor numeric(12,2),
    page character varying(200),
    title character varying(200),
    tags text,
    CONSTRAINT algorithm_is_a_known_one CHECK (((algorithm)::text = ANY ((ARRAY['auto'::character varying, 'subset-lslf'::character varying, 'lsmf'::character varying, 'ga'::character varying, 'ga-lslf'::character varying, 'ga-lsmf'::character varying, 'ip'::character varying])::text[]))),
    CONSTRAINT direction_is_column_or_row CHECK (((direction)::text = ANY ((ARRAY['column'::character varying, 'row'::character varying])::text[]))),
    CONSTRAINT height_is_1_to_100000 CHECK (((height >= 1) AND (height <= 100000))),
    CONSTRAINT interval_seconds_is_1_to_31622400 CHECK (((interval_seconds >= 1) AND (interval_seconds <= 31622400))),
    CONSTRAINT lead_seconds_is_0_to_31622400 CHECK (((lead_seconds >= 0) AND (lead_seconds <= 31622400))),
    CONSTRAINT monthly_floor_is_a_number_from_0_to_10_billion CHECK (((monthly_floor >= (0)::numeric) AND (monthly_floor < ('10000000000'::bigint)::numeric))),
    CONSTRAINT monthly_rate_is_a_number_from_0_to_10_billion CHECK (((monthly_rate >= (0)::numeric) AND (monthly_rate < ('10000000000'::bigint)::numeric))),
    CONSTRAINT name_is_letters_digits_dots_dashes_or_underscores CHECK (((name)::text ~ '^[A-Za-z0-9][A-Za-z0-9._-]*$'::text)),
    CONSTRAINT setup_seconds_is_0_to_31622400 CHECK (((setup_seconds >= 0) AND (setup_seconds <= 31622400))),
    CONSTRAINT slots_is_1_to_86400 CHECK (((slots >= 1) AND (slots <= 86400))),
    CONSTRAINT solve_seconds_is_0_to_86400 CHECK (((solve_seconds >= (0)::double precision) AND (solve_seconds <= (86400)::double precision))),
    CONSTRAINT width_is_1_to_100000 CHECK (((width >= 1) AND (width <= 100000)))
);
CREATE VIEW public.on_air AS
 SELECT p.zone,
    b.id AS bid_id,
    b.name,
    COALESCE(b.advertiser, deals.advertiser) AS advertiser,
    d.kind,
    d.height,
    d.frequency,
    round(((100.0 * (d.frequency)::numeric) / (p.slots)::numeric), 2) AS share_percent,
    d.price,
    p.id AS plan_id,
    p.starts_at,
    p.ends_at,
    b.deal
   FROM ((((public.plans p
     JOIN public.decisions d ON ((d.plan_id = p.id)))
     JOIN public.bids b ON (((b.id = d.bid_id) AND ((b.zone)::text = (p.zone)::text))))
     LEFT JOIN public.deals ON (((deals.name)::text = (b.deal)::text)))
     JOIN public.zones z ON (((z.name)::text = (p.zone)::text)))
  WHERE ((p.superseded_at IS NULL) AND (p.starts_at <= date_trunc('second'::text, statement_timestamp())) AND (p.ends_at > date_trunc('second'::text, statement_timestamp())) AND d.won AND ((b.deal IS NULL) OR ((deals.state)::text = 'booked'::text)) AND (NOT z.paused) AND (NOT b.paused) AND (d.height =
        CASE p.direction
            WHEN 'row'::text THEN b.width
            ELSE b.height
        END) AND ((b.first_day IS NULL) OR (b.first_day <= (((date_trunc('second'::text, statement_timestamp()) AT TIME ZONE 'UTC'::text) + (((COALESCE(p.utc_offset, 0) - 0))::double precision * '00:00:01'::interval)))::date)) AND ((b.last_day IS NULL) OR (b.last_day >= (((date_trunc('second'::text, statement_timestamp()) AT TIME ZONE 'UTC'::text) + (((COALESCE(p.utc_offset, 0) - 0))::double precision * '00:00:01'::interval)))::date) OR (b.last_day >= (((p.ends_at AT TIME ZONE 'UTC'::text) + (((COALESCE(p.utc_offset, 0) - 7200))::double precision * '00:00:01'::interval)))::date) OR ((b.last_day >= (((p.ends_at AT TIME ZONE 'UTC'::text) + (((COALESCE(p.utc_offset, 0) - 86400))::double precision * '00:00:01'::interval)))::date) AND (COALESCE(b.hours, z.hours) IS NOT NULL))));
CREATE TABLE public.paces (
    bid_id bigint NOT NULL,
    frequency integer NOT NULL,
    slots integer NOT NULL,
    looked_at timestamp with time zone NOT NULL,
    look_again_at timestamp with time zone,
    counted_from date NOT NULL,
    terms_key character varying(64) NOT NULL,
    held_back boolean NOT NULL
);
CREATE TABLE public.packings (
    id bigint NOT NULL,
    zone character varying(64) NOT NULL,
    first_day date NOT NULL,
    last_day date NOT NULL,
    stacks text NOT NULL
);
CREATE SEQUENCE public.packings_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.packings_id_seq OWNED BY public.packings.id;
CREATE SEQUENCE public.plans_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.plans_id_seq OWNED BY public.plans.id;
CREATE TABLE public.plays (
    history_id bigint NOT NULL,
    day date NOT NULL,
    hour integer NOT NULL,
    bid_id bigint NOT NULL,
    creative_id bigint NOT NULL,
    screen character varying(200) NOT NULL,
    zone character varying(64) NOT NULL,
    name character varying(200) NOT NULL,
    advertiser character varying(200),
    plays bigint NOT NULL
);
CREATE TABLE public.price_corrections (
    bid_id bigint NOT NULL,
    adjustment_id bigint NOT NULL,
    price numeric(12,2) NOT NULL,
    amount numeric(20,2) NOT NULL
);
CREATE TABLE public.proposals (
    id bigint NOT NULL,
    made_at timestamp with time zone NOT NULL,
    content text NOT NULL
);
CREATE SEQUENCE public.proposals_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.proposals_id_seq OWNED BY public.proposals.id;
CREATE TABLE public.receipt_blocks (
    id bigint NOT NULL,
    zone character varying(64) NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    kept_until timestamp with time zone NOT NULL,
    digests bytea NOT NULL
);
CREATE SEQUENCE public.receipt_blocks_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.receipt_blocks_id_seq OWNED BY public.receipt_blocks.id;
CREATE TABLE public.receipts (
    digest bigint NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.screen_failures (
    screen_id bigint NOT NULL,
    bid_id bigint NOT NULL,
    creative_id bigint NOT NULL,
    failed_at timestamp with time zone NOT NULL
);
CREATE TABLE public.screen_history (
    id bigint NOT NULL,
    screen_id bigint NOT NULL,
    screen character varying(200) NOT NULL,
    zone character varying(64) NOT NULL,
    starts_at timestamp with time zone NOT NULL,
    ends_at timestamp with time zone,
    zone_id bigint
);
CREATE SEQUENCE public.screen_history_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.screen_history_id_seq OWNED BY public.screen_history.id;
CREATE TABLE public.screen_uptimes (
    screen_id bigint NOT NULL,
    starts_at timestamp with time zone NOT NULL,
    ends_at timestamp with time zone NOT NULL
);
CREATE TABLE public.screens (
    id bigint NOT NULL,
    name character varying(200) NOT NULL,
    zone character varying(64) NOT NULL,
    secret character varying(64),
    first_seen_at timestamp with time zone,
    last_seen_at timestamp with time zone,
    CONSTRAINT name_is_not_empty CHECK ((length(TRIM(BOTH FROM name)) > 0)),
    CONSTRAINT secret_has_at_least_16_characters CHECK ((length((secret)::text) >= 16))
);
CREATE SEQUENCE public.screens_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.screens_id_seq OWNED BY public.screens.id;
CREATE TABLE public.signing_keys (
    id integer NOT NULL,
    secret character varying(64) NOT NULL
);
CREATE TABLE public.sponsor_links (
    secret character varying(64) NOT NULL,
    advertiser character varying(200) NOT NULL,
    shows_money boolean DEFAULT false NOT NULL,
    made_at timestamp with time zone DEFAULT date_trunc('second'::text, statement_timestamp()) NOT NULL,
    CONSTRAINT advertiser_is_not_empty CHECK ((length(TRIM(BOTH FROM advertiser)) > 0)),
    CONSTRAINT secret_has_at_least_16_characters CHECK ((length((secret)::text) >= 16))
);
CREATE TABLE public.sponsor_renames (
    id bigint NOT NULL,
    old_name character varying(200) NOT NULL,
    new_name character varying(200) NOT NULL,
    day date NOT NULL,
    closed_through date
);
CREATE SEQUENCE public.sponsor_renames_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.sponsor_renames_id_seq OWNED BY public.sponsor_renames.id;
CREATE VIEW public.statements AS
 SELECT l.month,
    l.advertiser,
    l.deal,
    l.zone,
    l.name,
    round(sum(l.sold), 2) AS sold,
    round(sum(
        CASE
            WHEN ((l.kind)::text = 'waiver'::text) THEN (0)::numeric
            ELSE l.credit
        END), 2) AS credit,
    round(sum(
        CASE
            WHEN ((l.kind)::text = 'waiver'::text) THEN (- l.credit)
            ELSE (0)::numeric
        END), 2) AS adjustment,
    round((sum(l.sold) - sum(l.credit)), 2) AS due,
    (EXISTS ( SELECT 1
           FROM public.bookkeeping
          WHERE (l.month <= bookkeeping.closed_through))) AS closed
   FROM public.ledger l
  WHERE ((l.kind)::text <> 'night'::text)
  GROUP BY l.month, l.advertiser, l.deal, l.zone_id, l.zone, l.bid_id, l.name
UNION ALL
 SELECT a.month,
    a.advertiser,
    a.deal,
    NULL::character varying AS zone,
    NULL::character varying AS name,
    0.00 AS sold,
    0.00 AS credit,
    a.amount AS adjustment,
    a.amount AS due,
    (EXISTS ( SELECT 1
           FROM public.bookkeeping
          WHERE (a.month <= bookkeeping.closed_through))) AS closed
   FROM public.adjustments a;
CREATE TABLE public.submissions (
    digest character varying(64) NOT NULL,
    made_at timestamp with time zone NOT NULL,
    reply bytea
);
CREATE TABLE public.traffic (
    zone character varying(64) NOT NULL,
    day date NOT NULL,
    hour integer NOT NULL,
    views bigint NOT NULL,
    CONSTRAINT day_is_1970_to_9999 CHECK (((day >= '1970-01-01'::date) AND (day <= '9999-12-31'::date))),
    CONSTRAINT hour_is_0_to_23 CHECK (((hour >= 0) AND (hour <= 23))),
    CONSTRAINT views_is_0_to_1000000000000 CHECK (((views >= 0) AND (views <= '1000000000000'::bigint)))
);
CREATE TABLE public.uptimes (
    zone character varying(64) NOT NULL,
    starts_at timestamp with time zone NOT NULL,
    ends_at timestamp with time zone NOT NULL
);
CREATE TABLE public.video_chunks (
    hash character varying(64) NOT NULL,
    number integer NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE public.videos (
    hash character varying(64) NOT NULL,
    media_type character varying(32) NOT NULL,
    size bigint NOT NULL,
    width integer,
    height integer,
    seconds double precision,
    unused_since timestamp with time zone,
    codec character varying(32)
);
CREATE TABLE public.zips (
    hash character varying(64) NOT NULL,
    page text NOT NULL,
    width integer,
    height integer,
    content bytea NOT NULL,
    unused_since timestamp with time zone
);
CREATE VIEW public.zone_fill AS
 SELECT p.zone,
    round((((100)::double precision * p.fill))::numeric(9,4), 2) AS fill_percent,
    p.value,
    p.bound,
    round((div(((((10000)::numeric * round(((100)::numeric * (p.bound - p.value)))) + NULLIF(round(((100)::numeric * p.bound)), (0)::numeric)) - (1)::numeric), NULLIF(round(((100)::numeric * p.bound)), (0)::numeric)) / 100.0), 2) AS gap_percent,
    p.optimal,
    p.id AS plan_id,
    p.starts_at,
    p.ends_at
   FROM public.plans p
  WHERE ((p.superseded_at IS NULL) AND (p.ends_at > date_trunc('second'::text, statement_timestamp())));
CREATE TABLE public.zone_identities (
    id bigint NOT NULL,
    name character varying(64) NOT NULL,
    deleted boolean DEFAULT false NOT NULL,
    posted_through date,
    posted_until timestamp with time zone,
    night_until timestamp with time zone,
    night_hours integer DEFAULT 0 NOT NULL,
    finished boolean DEFAULT false NOT NULL
);
CREATE SEQUENCE public.zone_identities_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.zone_identities_id_seq OWNED BY public.zone_identities.id;
CREATE TABLE public.zone_names (
    id bigint NOT NULL,
    zone_id bigint NOT NULL,
    name character varying(64) NOT NULL
);
CREATE SEQUENCE public.zone_names_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.zone_names_id_seq OWNED BY public.zone_names.id;
ALTER TABLE ONLY public.adjustments ALTER COLUMN id SET DEFAULT nextval('public.adjustments_id_seq'::regclass);
ALTER TABLE ONLY public.bids ALTER COLUMN id SET DEFAULT nextval('public.bids_id_seq'::regclass);
ALTER TABLE ONLY public.bookings ALTER COLUMN id SET DEFAULT nextval('public.bookings_id_seq'::regclass);
ALTER TABLE ONLY public.changes ALTER COLUMN id SET DEFAULT nextval('public.changes_id_seq'::regclass);
ALTER TABLE ONLY public.creatives ALTER COLUMN id SET DEFAULT nextval('public.creatives_id_seq'::regclass);
ALTER TABLE ONLY public.edits ALTER COLUMN id SET DEFAULT nextval('public.edits_id_seq'::regclass);
ALTER TABLE ONLY public.late_facts ALTER COLUMN id SET DEFAULT nextval('public.late_facts_id_seq'::regclass);
ALTER TABLE ONLY public.ledger ALTER COLUMN id SET DEFAULT nextval('public.ledger_id_seq'::regclass);
ALTER TABLE ONLY public.packings ALTER COLUMN id SET DEFAULT nextval('public.packings_id_seq'::regclass);
ALTER TABLE ONLY public.plans ALTER COLUMN id SET DEFAULT nextval('public.plans_id_seq'::regclass);
ALTER TABLE ONLY public.proposals ALTER COLUMN id SET DEFAULT nextval('public.proposals_id_seq'::regclass);
ALTER TABLE ONLY public.receipt_blocks ALTER COLUMN id SET DEFAULT nextval('public.receipt_blocks_id_seq'::regclass);
ALTER TABLE ONLY public.screen_history ALTER COLUMN id SET DEFAULT nextval('public.screen_history_id_seq'::regclass);
ALTER TABLE ONLY public.screens ALTER COLUMN id SET DEFAULT nextval('public.screens_id_seq'::regclass);
ALTER TABLE ONLY public.sponsor_renames ALTER COLUMN id SET DEFAULT nextval('public.sponsor_renames_id_seq'::regclass);
ALTER TABLE ONLY public.zone_identities ALTER COLUMN id SET DEFAULT nextval('public.zone_identities_id_seq'::regclass);
ALTER TABLE ONLY public.zone_names ALTER COLUMN id SET DEFAULT nextval('public.zone_names_id_seq'::regclass);
INSERT INTO public.adjustments VALUES (1, 'Café Noir', '2027-03-01', -25.00, 'Late', NULL, '2027-03-01 12:00:00+00', NULL);
INSERT INTO public.alembic_version VALUES ('0003');
INSERT INTO public.assignments VALUES (1, 0, 1);
INSERT INTO public.assignments VALUES (1, 1, 1);
INSERT INTO public.assignments VALUES (4, 0, 1);
INSERT INTO public.assignments VALUES (4, 1, 1);
INSERT INTO public.assignments VALUES (7, 0, 1);
INSERT INTO public.assignments VALUES (7, 1, 1);
INSERT INTO public.assignments VALUES (9, 0, 2);
INSERT INTO public.assignments VALUES (9, 1, 2);
INSERT INTO public.assignments VALUES (9, 2, 2);
INSERT INTO public.assignments VALUES (9, 3, 2);
INSERT INTO public.assignments VALUES (9, 0, 3);
INSERT INTO public.assignments VALUES (9, 1, 3);
INSERT INTO public.assignments VALUES (9, 0, 5);
INSERT INTO public.assignments VALUES (10, 0, 2);
INSERT INTO public.assignments VALUES (10, 1, 2);
INSERT INTO public.assignments VALUES (10, 2, 2);
INSERT INTO public.assignments VALUES (10, 3, 2);
INSERT INTO public.assignments VALUES (10, 0, 3);
INSERT INTO public.assignments VALUES (10, 1, 3);
INSERT INTO public.assignments VALUES (10, 2, 7);
INSERT INTO public.assignments VALUES (11, 0, 2);
INSERT INTO public.assignments VALUES (11, 1, 2);
INSERT INTO public.assignments VALUES (11, 2, 2);
INSERT INTO public.assignments VALUES (11, 3, 2);
INSERT INTO public.assignments VALUES (11, 0, 3);
INSERT INTO public.assignments VALUES (11, 1, 3);
INSERT INTO public.assignments VALUES (11, 2, 7);
INSERT INTO public.bids VALUES (1, 'lobby', 'cafe', NULL, 2, 400.00, 'standard', NULL, NULL, '2027-03-01', '2027-03-31', NULL, NULL, NULL, NULL, NULL, false, 'cafe-spring', 'Mon-Fri 07:00-14:00', 'month', 300, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (2, 'sidebar', 'harbor', 250, 4, 70.10, 'guaranteed', NULL, NULL, NULL, NULL, NULL, NULL, 'e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c', 'https://example.com/', NULL, false, NULL, NULL, 'horizon', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (3, 'sidebar', 'fern', 250, 2, 40.00, 'standard', 'Fern & Söhne', 'bikes', NULL, NULL, NULL, NULL, NULL, NULL, 'It''s <steel> 🚲', false, NULL, NULL, 'horizon', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (4, 'sidebar', 'volt', 300, 3, 30.00, 'standard', NULL, 'bikes', '2027-03-01', '2027-03-31', NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, 'horizon', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (6, 'sidebar', 'house', 100, NULL, NULL, 'house', NULL, NULL, NULL, NULL, '* * * * 1-5', NULL, NULL, NULL, 'Your ad here', false, NULL, NULL, 'horizon', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.bids VALUES (7, 'sidebar', 'late', 200, 1, 5.00, 'standard', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, 'horizon', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.bookings VALUES (1, '2027-03-01 12:00:00+00', false, 1, 0, 387.58, 387.58, 0.039400215000569005, NULL);
INSERT INTO public.bookkeeping VALUES (1, NULL, NULL);
INSERT INTO public.changes VALUES (1, 'lobby');
INSERT INTO public.changes VALUES (2, 'lobby');
INSERT INTO public.changes VALUES (3, 'lobby');
INSERT INTO public.changes VALUES (4, 'lobby');
INSERT INTO public.changes VALUES (5, 'lobby');
INSERT INTO public.changes VALUES (6, 'lobby');
INSERT INTO public.changes VALUES (7, 'lobby');
INSERT INTO public.changes VALUES (8, 'lobby');
INSERT INTO public.changes VALUES (9, 'lobby');
INSERT INTO public.changes VALUES (10, 'lobby');
INSERT INTO public.changes VALUES (11, 'lobby');
INSERT INTO public.changes VALUES (12, 'lobby');
INSERT INTO public.changes VALUES (13, 'lobby');
INSERT INTO public.changes VALUES (14, 'lobby');
INSERT INTO public.changes VALUES (15, 'sidebar');
INSERT INTO public.changes VALUES (16, 'sidebar');
INSERT INTO public.changes VALUES (17, 'sidebar');
INSERT INTO public.changes VALUES (18, 'sidebar');
INSERT INTO public.changes VALUES (19, 'sidebar');
INSERT INTO public.changes VALUES (20, 'sidebar');
INSERT INTO public.changes VALUES (21, 'sidebar');
INSERT INTO public.changes VALUES (22, 'sidebar');
INSERT INTO public.changes VALUES (23, 'sidebar');
INSERT INTO public.changes VALUES (24, 'sidebar');
INSERT INTO public.changes VALUES (25, 'sidebar');
INSERT INTO public.changes VALUES (26, 'sidebar');
INSERT INTO public.creatives VALUES (1, 1, NULL, NULL, NULL, NULL, NULL, NULL, 'd0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.database_marks VALUES ('1dded5b7b7ef');
INSERT INTO public.deals VALUES ('cafe-spring', 'Café Noir', 'booked', NULL, NULL, false, false);
INSERT INTO public.decisions VALUES (1, 1, true, 'It runs in 2 of 4 slots.', 'cafe', 'Café Noir', 'guaranteed', NULL, 300, 2, 17.39, 7, 400.00, 'month');
INSERT INTO public.decisions VALUES (4, 1, true, 'It runs in 2 of 4 slots.', 'cafe', 'Café Noir', 'guaranteed', NULL, 300, 2, 17.39, 7, 400.00, 'month');
INSERT INTO public.decisions VALUES (7, 1, true, 'It runs in 2 of 4 slots.', 'cafe', 'Café Noir', 'guaranteed', NULL, 300, 2, 17.39, 7, 400.00, 'month');
INSERT INTO public.decisions VALUES (9, 2, true, 'It runs in 4 of 4 slots.', 'harbor', NULL, 'guaranteed', NULL, 250, 4, 70.10, 13, 70.10, 'horizon');
INSERT INTO public.decisions VALUES (9, 3, true, 'It runs in 2 of 4 slots.', 'fern', 'Fern & Söhne', 'standard', 'bikes', 250, 2, 40.00, 13, 40.00, 'horizon');
INSERT INTO public.decisions VALUES (9, 4, false, 'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.', 'volt', NULL, 'standard', 'bikes', 300, 3, 30.00, 13, 30.00, 'horizon');
INSERT INTO public.decisions VALUES (9, 5, true, 'It runs in 1 of 4 slots.', 'gone', NULL, 'standard', NULL, 100, 1, 1.00, 13, 1.00, 'horizon');
INSERT INTO public.decisions VALUES (10, 2, true, 'It runs in 4 of 4 slots.', 'harbor', NULL, 'guaranteed', NULL, 250, 4, 70.10, 13, 70.10, 'horizon');
INSERT INTO public.decisions VALUES (10, 3, true, 'It runs in 2 of 4 slots.', 'fern', 'Fern & Söhne', 'standard', 'bikes', 250, 2, 40.00, 13, 40.00, 'horizon');
INSERT INTO public.decisions VALUES (10, 4, false, 'It lost earlier in this horizon, and does not fit beside the present winners.', 'volt', NULL, 'standard', 'bikes', 300, 3, 30.00, 15, 30.00, 'horizon');
INSERT INTO public.decisions VALUES (10, 7, true, 'It runs in 1 of 4 slots.', 'late', NULL, 'standard', NULL, 200, 1, 5.00, 15, 5.00, 'horizon');
INSERT INTO public.decisions VALUES (11, 2, true, 'It runs in 4 of 4 slots.', 'harbor', NULL, 'guaranteed', NULL, 250, 4, 70.10, 15, 70.10, 'horizon');
INSERT INTO public.decisions VALUES (11, 3, true, 'It runs in 2 of 4 slots.', 'fern', 'Fern & Söhne', 'standard', 'bikes', 250, 2, 40.00, 15, 40.00, 'horizon');
INSERT INTO public.decisions VALUES (11, 4, false, 'Outbid: it offers 30.00, and winners pay 60.94 on average for that space. It needs 3 slots with 300 free, and only 1 is left.', 'volt', NULL, 'standard', 'bikes', 300, 3, 30.00, 15, 30.00, 'horizon');
INSERT INTO public.decisions VALUES (11, 7, true, 'It runs in 1 of 4 slots.', 'late', NULL, 'standard', NULL, 200, 1, 5.00, 15, 5.00, 'horizon');
INSERT INTO public.deliveries VALUES ('lobby', '2027-03-01', 1, 'cafe', 'Café Noir', 1, 0, 0);
INSERT INTO public.deliveries VALUES ('sidebar', '2027-03-01', 2, 'harbor', NULL, 1, 1, 1);
INSERT INTO public.deliveries VALUES ('sidebar', '2027-03-01', 3, 'fern', 'Fern & Söhne', 1, 0, 0);
INSERT INTO public.deliveries VALUES ('sidebar', '2027-03-01', 5, 'gone', NULL, 1, 0, 0);
INSERT INTO public.design_deliveries VALUES ('lobby', '2027-03-01', 1, 1, 1, 0, 0);
INSERT INTO public.design_deliveries VALUES ('sidebar', '2027-03-01', 2, 0, 1, 1, 1);
INSERT INTO public.design_deliveries VALUES ('sidebar', '2027-03-01', 3, 0, 1, 0, 0);
INSERT INTO public.design_deliveries VALUES ('sidebar', '2027-03-01', 5, 0, 1, 0, 0);
INSERT INTO public.edits VALUES (1, '2027-03-01 12:00:00+00', 'zones', 'insert', 'lobby', 'lobby', NULL, NULL, '{"name" : "lobby", "height" : 90, "slots" : 4, "width" : 600, "interval_seconds" : 60, "horizon_cron" : "0 0 * * *", "timezone" : "UTC", "lead_seconds" : 3600, "algorithm" : "lsmf", "solve_seconds" : 10, "setup_seconds" : 0, "replan" : false, "paused" : false, "hours" : "06:00-22:00", "direction" : "row", "monthly_rate" : 900.00, "monthly_floor" : null, "page" : null, "title" : null, "tags" : null}', 1, NULL, NULL);
INSERT INTO public.edits VALUES (2, '2027-03-01 12:00:00+00', 'deals', 'insert', 'cafe-spring', NULL, NULL, NULL, '{"name" : "cafe-spring", "advertiser" : "Café Noir", "state" : "offered", "reason" : null, "decide_on" : null, "together" : false, "takeover" : false}', NULL, NULL, NULL);
INSERT INTO public.edits VALUES (3, '2027-03-01 12:00:00+00', 'bids', 'insert', '1', 'lobby', NULL, NULL, '{"id" : 1, "zone" : "lobby", "name" : "cafe", "height" : null, "frequency" : 2, "price" : 400.00, "kind" : "standard", "advertiser" : null, "category" : null, "first_day" : "2027-03-01", "last_day" : "2027-03-31", "daypart" : null, "image_url" : null, "image_hash" : null, "click_url" : null, "caption" : null, "paused" : false, "deal" : "cafe-spring", "hours" : "Mon-Fri 07:00-14:00", "price_per" : "month", "width" : 300, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : null, "html" : null, "zip_hash" : null, "tracker_url" : null, "views_goal" : null}', 1, NULL, NULL);
INSERT INTO public.edits VALUES (4, '2027-03-01 12:00:00+00', 'creatives', 'insert', '1', 'lobby', NULL, NULL, '{"id" : 1, "bid_id" : 1, "name" : null, "image_url" : null, "image_hash" : null, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : "d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321", "caption" : null, "click_url" : null, "first_day" : null, "last_day" : null, "paused" : false, "html" : null, "zip_hash" : null, "tracker_url" : null}', 1, NULL, NULL);
INSERT INTO public.edits VALUES (5, '2027-03-01 12:00:00+00', 'screens', 'insert', '1', 'lobby', NULL, NULL, '{"id" : 1, "name" : "door", "zone" : "lobby"}', 1, NULL, NULL);
INSERT INTO public.edits VALUES (6, '2027-03-01 12:00:00+00', 'adjustments', 'insert', '1', NULL, NULL, NULL, '{"id" : 1, "month" : "2027-03-01", "amount" : -25.00, "advertiser" : "Café Noir", "deal" : null, "note" : "Late"}', NULL, NULL, NULL);
INSERT INTO public.edits VALUES (7, '2027-03-01 12:00:00+00', 'deals', 'update', 'cafe-spring', NULL, NULL, '{"name" : "cafe-spring", "advertiser" : "Café Noir", "state" : "offered", "reason" : null, "decide_on" : null, "together" : false, "takeover" : false}', '{"name" : "cafe-spring", "advertiser" : "Café Noir", "state" : "booked", "reason" : null, "decide_on" : null, "together" : false, "takeover" : false}', NULL, NULL, NULL);
INSERT INTO public.edits VALUES (8, '2027-03-01 12:00:00+00', 'zones', 'insert', 'sidebar', 'sidebar', NULL, NULL, '{"name" : "sidebar", "height" : 600, "slots" : 4, "width" : 300, "interval_seconds" : 20, "horizon_cron" : "0 0 * * *", "timezone" : "Europe/London", "lead_seconds" : 3600, "algorithm" : "lsmf", "solve_seconds" : 10, "setup_seconds" : 0, "replan" : false, "paused" : false, "hours" : null, "direction" : "column", "monthly_rate" : null, "monthly_floor" : null, "page" : null, "title" : null, "tags" : null}', 2, NULL, NULL);
INSERT INTO public.edits VALUES (9, '2027-03-01 12:00:00+00', 'bids', 'insert', '2', 'sidebar', NULL, NULL, '{"id" : 2, "zone" : "sidebar", "name" : "harbor", "height" : 250, "frequency" : 4, "price" : 70.10, "kind" : "guaranteed", "advertiser" : null, "category" : null, "first_day" : null, "last_day" : null, "daypart" : null, "image_url" : null, "image_hash" : "e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c", "click_url" : "https://example.com/", "caption" : null, "paused" : false, "deal" : null, "hours" : null, "price_per" : "horizon", "width" : null, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : null, "html" : null, "zip_hash" : null, "tracker_url" : null, "views_goal" : null}', 2, NULL, NULL);
INSERT INTO public.edits VALUES (10, '2027-03-01 12:00:00+00', 'bids', 'insert', '3', 'sidebar', NULL, NULL, '{"id" : 3, "zone" : "sidebar", "name" : "fern", "height" : 250, "frequency" : 2, "price" : 40.00, "kind" : "standard", "advertiser" : "Fern & Söhne", "category" : "bikes", "first_day" : null, "last_day" : null, "daypart" : null, "image_url" : null, "image_hash" : null, "click_url" : null, "caption" : "It''s <steel> 🚲", "paused" : false, "deal" : null, "hours" : null, "price_per" : "horizon", "width" : null, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : null, "html" : null, "zip_hash" : null, "tracker_url" : null, "views_goal" : null}', 2, NULL, NULL);
INSERT INTO public.edits VALUES (11, '2027-03-01 12:00:00+00', 'bids', 'insert', '4', 'sidebar', NULL, NULL, '{"id" : 4, "zone" : "sidebar", "name" : "volt", "height" : 300, "frequency" : 3, "price" : 30.00, "kind" : "standard", "advertiser" : null, "category" : "bikes", "first_day" : "2027-03-01", "last_day" : "2027-03-31", "daypart" : null, "image_url" : null, "image_hash" : null, "click_url" : null, "caption" : null, "paused" : false, "deal" : null, "hours" : null, "price_per" : "horizon", "width" : null, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : null, "html" : null, "zip_hash" : null, "tracker_url" : null, "views_goal" : null}', 2, NULL, NULL);
INSERT INTO public.edits VALUES (12, '2027-03-01 12:00:00+00', 'bids', 'insert', '5', 'sidebar', NULL, NULL, '{"id" : 5, "zone" : "sidebar", "name" : "gone", "height" : 100, "frequency" : 1, "price" : 1.00, "kind" : "standard", "advertiser" : null, "category" : null, "first_day" : null, "last_day" : null, "daypart" : null, "image_url" : null, "image_hash" : null, "click_url" : null, "caption" : null, "paused" : false, "deal" : null, "hours" : null, "price_per" : "horizon", "width" : null, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : null, "html" : null, "zip_hash" : null, "tracker_url" : null, "views_goal" : null}', 2, NULL, NULL);
INSERT INTO public.edits VALUES (13, '2027-03-01 12:00:00+00', 'bids', 'insert', '6', 'sidebar', NULL, NULL, '{"id" : 6, "zone" : "sidebar", "name" : "house", "height" : 100, "frequency" : null, "price" : null, "kind" : "house", "advertiser" : null, "category" : null, "first_day" : null, "last_day" : null, "daypart" : "* * * * 1-5", "image_url" : null, "image_hash" : null, "click_url" : null, "caption" : "Your ad here", "paused" : false, "deal" : null, "hours" : null, "price_per" : "horizon", "width" : null, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : null, "html" : null, "zip_hash" : null, "tracker_url" : null, "views_goal" : null}', 2, NULL, NULL);
INSERT INTO public.edits VALUES (14, '2027-03-01 12:00:01+00', 'bids', 'insert', '7', 'sidebar', NULL, NULL, '{"id" : 7, "zone" : "sidebar", "name" : "late", "height" : 200, "frequency" : 1, "price" : 5.00, "kind" : "standard", "advertiser" : null, "category" : null, "first_day" : null, "last_day" : null, "daypart" : null, "image_url" : null, "image_hash" : null, "click_url" : null, "caption" : null, "paused" : false, "deal" : null, "hours" : null, "price_per" : "horizon", "width" : null, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : null, "html" : null, "zip_hash" : null, "tracker_url" : null, "views_goal" : null}', 2, NULL, NULL);
INSERT INTO public.edits VALUES (15, '2027-03-01 12:00:01+00', 'bids', 'delete', '5', 'sidebar', NULL, '{"id" : 5, "zone" : "sidebar", "name" : "gone", "height" : 100, "frequency" : 1, "price" : 1.00, "kind" : "standard", "advertiser" : null, "category" : null, "first_day" : null, "last_day" : null, "daypart" : null, "image_url" : null, "image_hash" : null, "click_url" : null, "caption" : null, "paused" : false, "deal" : null, "hours" : null, "price_per" : "horizon", "width" : null, "narrow_image_url" : null, "narrow_image_hash" : null, "video_url" : null, "video_hash" : null, "html" : null, "zip_hash" : null, "tracker_url" : null, "views_goal" : null}', NULL, 2, NULL, NULL);
INSERT INTO public.images VALUES ('e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c', 'image/png', 300, 250, '\x89504e470d0a1a0a0000000d494844520000012c000000fa01000000003316475e0000002049444154789cedc1010d000000c2a0f74f6d0f07140000000000000000003f062616000183c2f19d0000000049454e44ae426082', NULL);
INSERT INTO public.latest_intervals VALUES ('lobby', '2027-03-01 12:00:00+00', '2027-03-01 12:01:00+00', '[1]');
INSERT INTO public.latest_intervals VALUES ('sidebar', '2027-03-01 12:00:00+00', '2027-03-01 12:00:20+00', '[2, 3, 5]');
INSERT INTO public.packings VALUES (1, 'lobby', '2027-03-01', '2027-04-01', '[4,600,[[2,[1]]]]');
INSERT INTO public.plans VALUES (1, 'lobby', '2027-03-01 07:00:00+00', '2027-03-01 14:00:00+00', 1, '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00', 90, 4, 600, 60, 'UTC', 'lsmf', true, 17.39, 17.39, true, NULL, 0.25, 0.0017872560001706006, 'solved', NULL, '3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2', '[0,2,1,3]', '2027-03-01 00:00:00+00', '2027-03-02 00:00:00+00', 7, '7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133', 'd004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419', 'row', 0, '0 0 * * *', NULL, 1);
INSERT INTO public.plans VALUES (2, 'lobby', '2027-03-01 14:00:00+00', '2027-03-02 00:00:00+00', 1, '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00', 90, 4, 600, 60, 'UTC', 'lsmf', true, 0.00, 0.00, true, NULL, 0, 0.00038251999922067625, 'solved', NULL, '95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a', '[0,2,1,3]', '2027-03-01 00:00:00+00', '2027-03-02 00:00:00+00', 7, '952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b', '29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb', 'row', 0, '0 0 * * *', NULL, 1);
INSERT INTO public.plans VALUES (3, 'lobby', '2027-03-02 00:00:00+00', '2027-03-02 07:00:00+00', 1, '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00', 90, 4, 600, 60, 'UTC', 'lsmf', true, 0.00, 0.00, true, NULL, 0, 0, 'reused', NULL, '95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a', '[0,2,1,3]', '2027-03-02 00:00:00+00', '2027-03-03 00:00:00+00', 7, '952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b', '29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb', 'row', 0, '0 0 * * *', NULL, 1);
INSERT INTO public.plans VALUES (4, 'lobby', '2027-03-02 07:00:00+00', '2027-03-02 14:00:00+00', 1, '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00', 90, 4, 600, 60, 'UTC', 'lsmf', true, 17.39, 17.39, true, NULL, 0.25, 0, 'reused', NULL, '3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2', '[0,2,1,3]', '2027-03-02 00:00:00+00', '2027-03-03 00:00:00+00', 7, '7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133', 'd004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419', 'row', 0, '0 0 * * *', NULL, 1);
INSERT INTO public.plans VALUES (5, 'lobby', '2027-03-02 14:00:00+00', '2027-03-03 00:00:00+00', 1, '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00', 90, 4, 600, 60, 'UTC', 'lsmf', true, 0.00, 0.00, true, NULL, 0, 0, 'reused', NULL, '95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a', '[0,2,1,3]', '2027-03-02 00:00:00+00', '2027-03-03 00:00:00+00', 7, '952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b', '29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb', 'row', 0, '0 0 * * *', NULL, 1);
INSERT INTO public.plans VALUES (6, 'lobby', '2027-03-03 00:00:00+00', '2027-03-03 07:00:00+00', 1, '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00', 90, 4, 600, 60, 'UTC', 'lsmf', true, 0.00, 0.00, true, NULL, 0, 0, 'reused', NULL, '95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a', '[0,2,1,3]', '2027-03-03 00:00:00+00', '2027-03-04 00:00:00+00', 7, '952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b', '29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb', 'row', 0, '0 0 * * *', NULL, 1);
INSERT INTO public.plans VALUES (7, 'lobby', '2027-03-03 07:00:00+00', '2027-03-03 14:00:00+00', 1, '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00', 90, 4, 600, 60, 'UTC', 'lsmf', true, 17.39, 17.39, true, NULL, 0.25, 0, 'reused', NULL, '3dc305bc2119c9595a3ee2a1d55e7bfff8d60815941cb267b225a8113b5d0be2', '[0,2,1,3]', '2027-03-03 00:00:00+00', '2027-03-04 00:00:00+00', 7, '7b34e3ea14d98eef2a8efd1a6b8160e0bab94e6d7fad391c33a93972e305d133', 'd004c871c5d911630f147551806200d5dea5db5342b18cfe1eb621ad4f909419', 'row', 0, '0 0 * * *', NULL, 1);
INSERT INTO public.plans VALUES (8, 'lobby', '2027-03-03 14:00:00+00', '2027-03-04 00:00:00+00', 1, '2027-03-01 12:00:00+00', NULL, '2027-03-01 12:00:00+00', 90, 4, 600, 60, 'UTC', 'lsmf', true, 0.00, 0.00, true, NULL, 0, 0, 'reused', NULL, '95a6ab1b3270f5c34302f8500d9ad356e582bb7e7c9382565c96abb8c8b0952a', '[0,2,1,3]', '2027-03-03 00:00:00+00', '2027-03-04 00:00:00+00', 7, '952319be3668a68e8a8a7f468a6135ef5c2e17c00aed1ba04f00d5ac718fdd6b', '29012900dd7d165856306605cebccbf2c407f73117ddf4741dd6dc5e2b1be6cb', 'row', 0, '0 0 * * *', NULL, 1);
INSERT INTO public.plans VALUES (9, 'sidebar', '2027-03-01 00:00:00+00', '2027-03-02 00:00:00+00', 1, '2027-03-01 12:00:00+00', '2027-03-01 23:00:00+00', '2027-03-01 12:00:00+00', 600, 4, 300, 20, 'Europe/London', 'lsmf', true, 111.10, 140.10, false, NULL, 0.6666666666666666, 0.01315979800074274, 'solved', NULL, '6ec8d547cca5555b0e35ad412fd98e18a5b6f573f414d42b60ce94413c1e4260', '[0,2,1,3]', '2027-03-01 00:00:00+00', '2027-03-02 00:00:00+00', 13, '62c59c327a38128910aece9b9c2725ec54c5dbc5c716484c8ecc651e6d0f069e', 'd14e749774fcdc6bfc633b590f443566b6992fc9a0995e843477e2cb9f401cb9', 'column', 0, '0 0 * * *', NULL, 2);
INSERT INTO public.plans VALUES (10, 'sidebar', '2027-03-01 00:00:00+00', '2027-03-02 00:00:00+00', 2, '2027-03-01 23:00:00+00', NULL, '2027-03-01 12:00:00+00', 600, 4, 300, 20, 'Europe/London', 'lsmf', true, 115.10, 144.10, false, NULL, 0.7083333333333334, 0.008021884999834583, 'extended', NULL, '3b0765772cf3841c6689883a099d7b5981e1ad94879b782a010a2a3134ac480e', '[0,2,1,3]', '2027-03-01 00:00:00+00', '2027-03-02 00:00:00+00', 15, '36605260dc99bed6b9d53e8d81af9e2ebf76f3daf1099f9c14202fc0dd50fac0', '000331496e27dac5dc999b99cc494ec32e8506aa170aa1957a1817952a7f414a', 'column', 0, '0 0 * * *', NULL, 2);
INSERT INTO public.plans VALUES (11, 'sidebar', '2027-03-02 00:00:00+00', '2027-03-03 00:00:00+00', 1, '2027-03-01 23:00:00+00', NULL, '2027-03-01 12:00:00+00', 600, 4, 300, 20, 'Europe/London', 'lsmf', true, 115.10, 140.10, false, NULL, 0.7083333333333334, 0.01045362200056843, 'solved', NULL, '1425dd5f270a2c7decede4a6cb9bc846fa95a8409b4769dccb4e7c1ff66392d7', '[0,2,1,3]', '2027-03-02 00:00:00+00', '2027-03-03 00:00:00+00', 15, '0b2066af0583e1e3e2047adf52a681057b473b212643f804e246f93d3dfc7799', '000331496e27dac5dc999b99cc494ec32e8506aa170aa1957a1817952a7f414a', 'column', 0, '0 0 * * *', NULL, 2);
INSERT INTO public.plays VALUES (1, '2027-03-01', 12, 1, 1, 'door', 'lobby', 'cafe', 'Café Noir', 1);
INSERT INTO public.receipt_blocks VALUES (1, 'sidebar', '2027-03-01 12:31:00+00', '2027-03-01 13:31:00+00', '\xed41a07659c003612703a48c9221f07d');
INSERT INTO public.screen_history VALUES (1, 1, 'door', 'lobby', '2027-03-01 12:00:00+00', NULL, 1);
INSERT INTO public.screen_uptimes VALUES (1, '2027-03-01 12:00:00+00', '2027-03-01 12:01:00+00');
INSERT INTO public.screens VALUES (1, 'door', 'lobby', 'for-this-dump-only', '2027-03-01 12:00:00+00', '2027-03-01 12:00:00+00');
INSERT INTO public.signing_keys VALUES (1, 'for-this-dump-only');
INSERT INTO public.sponsor_links VALUES ('for-this-dump-only', 'Café Noir', false, '2026-12-25 02:45:12+00');
INSERT INTO public.traffic VALUES ('lobby', '2027-03-01', 12, 0);
INSERT INTO public.traffic VALUES ('sidebar', '2027-03-01', 12, 1);
INSERT INTO public.uptimes VALUES ('lobby', '2027-03-01 12:00:00+00', '2027-03-01 12:01:00+00');
INSERT INTO public.uptimes VALUES ('sidebar', '2027-03-01 12:00:00+00', '2027-03-01 12:00:20+00');
INSERT INTO public.video_chunks VALUES ('d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321', 0, '\x66696c6d');
INSERT INTO public.videos VALUES ('d0607f7ad2628b2af9158dfba06ce87166e66b15bf68f8f358f9aa27ccb7c321', 'video/webm', 4, 300, 90, 2, NULL, NULL);
INSERT INTO public.zone_identities VALUES (1, 'lobby', false, NULL, NULL, NULL, 0, false);
INSERT INTO public.zone_identities VALUES (2, 'sidebar', false, NULL, NULL, NULL, 0, false);
INSERT INTO public.zone_names VALUES (1, 1, 'lobby');
INSERT INTO public.zone_names VALUES (2, 2, 'sidebar');
INSERT INTO public.zones VALUES ('lobby', 90, 4, 600, 60, '0 0 * * *', 'UTC', 3600, 'lsmf', 10, 0, false, false, '06:00-22:00', 'row', 900.00, NULL, NULL, NULL, NULL);
INSERT INTO public.zones VALUES ('sidebar', 600, 4, 300, 20, '0 0 * * *', 'Europe/London', 3600, 'lsmf', 10, 0, false, false, NULL, 'column', NULL, NULL, NULL, NULL, NULL);
SELECT pg_catalog.setval('public.adjustments_id_seq', 1, true);
SELECT pg_catalog.setval('public.bids_id_seq', 7, true);
SELECT pg_catalog.setval('public.bookings_id_seq', 1, true);
SELECT pg_catalog.setval('public.changes_id_seq', 26, true);
SELECT pg_catalog.setval('public.creatives_id_seq', 1, true);
SELECT pg_catalog.setval('public.edits_id_seq', 15, true);
SELECT pg_catalog.setval('public.late_facts_id_seq', 1, false);
SELECT pg_catalog.setval('public.ledger_id_seq', 1, false);
SELECT pg_catalog.setval('public.packings_id_seq', 1, true);
SELECT pg_catalog.setval('public.plans_id_seq', 11, true);
SELECT pg_catalog.setval('public.proposals_id_seq', 1, false);
SELECT pg_catalog.setval('public.receipt_blocks_id_seq', 1, true);
SELECT pg_catalog.setval('public.screen_history_id_seq', 1, true);
SELECT pg_catalog.setval('public.screens_id_seq', 1, true);
SELECT pg_catalog.setval('public.sponsor_renames_id_seq', 1, false);
SELECT pg_catalog.setval('public.zone_identities_id_seq', 2, true);
SELECT pg_catalog.setval('public.zone_names_id_seq', 2, true);
ALTER TABLE ONLY public.ledger
    ADD CONSTRAINT a_day_is_posted_once UNIQUE (zone_id, day, bid_id, kind, month);
ALTER TABLE ONLY public.adjustments
    ADD CONSTRAINT adjustments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.assignments
    ADD CONSTRAINT assignments_pkey PRIMARY KEY (plan_id, bid_id, slot);
ALTER TABLE ONLY public.balances
    ADD CONSTRAINT balances_pkey PRIMARY KEY (bid_id, as_of);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT bids_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.bookings
    ADD CONSTRAINT bookings_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.bookkeeping
    ADD CONSTRAINT bookkeeping_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.closed_months
    ADD CONSTRAINT closed_months_pkey PRIMARY KEY (month);
ALTER TABLE ONLY public.creatives
    ADD CONSTRAINT creatives_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.dashboard_logins
    ADD CONSTRAINT dashboard_logins_pkey PRIMARY KEY (cookie_hash);
ALTER TABLE ONLY public.dashboard_users
    ADD CONSTRAINT dashboard_users_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.database_marks
    ADD CONSTRAINT database_marks_pkey PRIMARY KEY (mark);
ALTER TABLE ONLY public.deals
    ADD CONSTRAINT deals_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.decisions
    ADD CONSTRAINT decisions_pkey PRIMARY KEY (plan_id, bid_id);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (zone, day, bid_id);
ALTER TABLE ONLY public.design_deliveries
    ADD CONSTRAINT design_deliveries_pkey PRIMARY KEY (zone, day, bid_id, creative_id);
ALTER TABLE ONLY public.screens
    ADD CONSTRAINT each_screen_has_its_own_name UNIQUE (name);
ALTER TABLE ONLY public.screens
    ADD CONSTRAINT each_screen_has_its_own_secret UNIQUE (secret);
ALTER TABLE ONLY public.dashboard_users
    ADD CONSTRAINT each_user_has_a_token_of_their_own UNIQUE (token_hash);
ALTER TABLE ONLY public.edits
    ADD CONSTRAINT edits_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.images
    ADD CONSTRAINT images_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.late_facts
    ADD CONSTRAINT late_facts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.latest_intervals
    ADD CONSTRAINT latest_intervals_pkey PRIMARY KEY (zone);
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT leases_pkey PRIMARY KEY (zone);
ALTER TABLE ONLY public.ledger
    ADD CONSTRAINT ledger_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT name_is_unique_in_its_zone UNIQUE (zone, name);
ALTER TABLE ONLY public.notices
    ADD CONSTRAINT notices_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.paces
    ADD CONSTRAINT paces_pkey PRIMARY KEY (bid_id);
ALTER TABLE ONLY public.packings
    ADD CONSTRAINT packings_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.plans
    ADD CONSTRAINT plans_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.plays
    ADD CONSTRAINT plays_pkey PRIMARY KEY (history_id, day, hour, bid_id, creative_id);
ALTER TABLE ONLY public.price_corrections
    ADD CONSTRAINT price_corrections_pkey PRIMARY KEY (bid_id, adjustment_id);
ALTER TABLE ONLY public.proposals
    ADD CONSTRAINT proposals_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.receipt_blocks
    ADD CONSTRAINT receipt_blocks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.receipts
    ADD CONSTRAINT receipts_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.screen_failures
    ADD CONSTRAINT screen_failures_pkey PRIMARY KEY (screen_id, bid_id, creative_id);
ALTER TABLE ONLY public.screen_history
    ADD CONSTRAINT screen_history_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.screen_uptimes
    ADD CONSTRAINT screen_uptimes_pkey PRIMARY KEY (screen_id, starts_at);
ALTER TABLE ONLY public.screens
    ADD CONSTRAINT screens_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.sponsor_links
    ADD CONSTRAINT sponsor_links_pkey PRIMARY KEY (secret);
ALTER TABLE ONLY public.sponsor_renames
    ADD CONSTRAINT sponsor_renames_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.submissions
    ADD CONSTRAINT submissions_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.traffic
    ADD CONSTRAINT traffic_pkey PRIMARY KEY (zone, day, hour);
ALTER TABLE ONLY public.uptimes
    ADD CONSTRAINT uptimes_pkey PRIMARY KEY (zone, starts_at);
ALTER TABLE ONLY public.plans
    ADD CONSTRAINT version_is_unique_in_its_horizon UNIQUE (zone, starts_at, version);
ALTER TABLE ONLY public.video_chunks
    ADD CONSTRAINT video_chunks_pkey PRIMARY KEY (hash, number);
ALTER TABLE ONLY public.videos
    ADD CONSTRAINT videos_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.zips
    ADD CONSTRAINT zips_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.zone_identities
    ADD CONSTRAINT zone_identities_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.zone_names
    ADD CONSTRAINT zone_names_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.zones
    ADD CONSTRAINT zones_pkey PRIMARY KEY (name);
CREATE INDEX adjustments_by_month ON public.adjustments USING btree (month);
CREATE INDEX bids_by_deal ON public.bids USING btree (deal) WHERE (deal IS NOT NULL);
CREATE INDEX bids_by_end ON public.bids USING btree (zone, last_day);
CREATE INDEX bids_with_goals ON public.bids USING btree (views_goal) WHERE (views_goal IS NOT NULL);
CREATE INDEX creatives_by_bid ON public.creatives USING btree (bid_id);
CREATE INDEX deals_by_state ON public.deals USING btree (state, name);
CREATE INDEX deliveries_by_bid ON public.deliveries USING btree (bid_id, day);
CREATE INDEX edits_by_old_zone ON public.edits USING btree (old_zone) WHERE (old_zone IS NOT NULL);
CREATE INDEX edits_by_old_zone_id ON public.edits USING btree (old_zone_id) WHERE (old_zone_id IS NOT NULL);
CREATE INDEX edits_by_row ON public.edits USING btree (table_name, row_key, id);
CREATE INDEX edits_by_time ON public.edits USING btree (zone_id, made_at);
CREATE INDEX edits_by_zone ON public.edits USING btree (zone, id);
CREATE INDEX ledger_by_bid ON public.ledger USING btree (bid_id, day);
CREATE INDEX ledger_by_month ON public.ledger USING btree (month);
CREATE INDEX packings_by_end ON public.packings USING btree (zone, last_day);
CREATE INDEX plans_by_end ON public.plans USING btree (zone, ends_at);
CREATE INDEX receipt_blocks_by_expiry ON public.receipt_blocks USING btree (zone, expires_at, id);
CREATE INDEX receipts_by_expiry ON public.receipts USING btree (expires_at);
CREATE INDEX screen_history_by_zone ON public.screen_history USING btree (zone_id);
CREATE INDEX submissions_by_time ON public.submissions USING btree (made_at);
CREATE INDEX zone_identities_by_name ON public.zone_identities USING btree (name);
CREATE INDEX zone_names_by_name ON public.zone_names USING btree (name, id);
CREATE INDEX zone_names_by_zone ON public.zone_names USING btree (zone_id);
CREATE TRIGGER adjustments_after_delete_log AFTER DELETE ON public.adjustments FOR EACH ROW EXECUTE FUNCTION public.adjustments_after_delete_log();
CREATE TRIGGER adjustments_after_insert_log AFTER INSERT ON public.adjustments FOR EACH ROW EXECUTE FUNCTION public.adjustments_after_insert_log();
CREATE TRIGGER adjustments_after_update_log AFTER UPDATE ON public.adjustments FOR EACH ROW EXECUTE FUNCTION public.adjustments_after_update_log();
CREATE TRIGGER adjustments_before_delete_guard BEFORE DELETE ON public.adjustments FOR EACH ROW EXECUTE FUNCTION public.adjustments_before_delete_guard();
CREATE TRIGGER adjustments_before_insert_guard BEFORE INSERT ON public.adjustments FOR EACH ROW EXECUTE FUNCTION public.adjustments_before_insert_guard();
CREATE TRIGGER adjustments_before_truncate_guard BEFORE TRUNCATE ON public.adjustments FOR EACH STATEMENT EXECUTE FUNCTION public.adjustments_before_truncate_guard();
CREATE TRIGGER adjustments_before_update_guard BEFORE UPDATE ON public.adjustments FOR EACH ROW EXECUTE FUNCTION public.adjustments_before_update_guard();
CREATE TRIGGER bids_after_delete AFTER DELETE ON public.bids REFERENCING OLD TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.bids_after_delete();
CREATE TRIGGER bids_after_insert AFTER INSERT ON public.bids REFERENCING NEW TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.bids_after_insert();
CREATE TRIGGER bids_after_update AFTER UPDATE ON public.bids FOR EACH ROW EXECUTE FUNCTION public.bids_after_update();
CREATE TRIGGER bids_before_truncate BEFORE TRUNCATE ON public.bids FOR EACH STATEMENT EXECUTE FUNCTION public.bids_before_truncate();
CREATE TRIGGER closed_months_after_insert AFTER INSERT ON public.closed_months FOR EACH ROW EXECUTE FUNCTION public.closed_months_after_insert();
CREATE TRIGGER closed_months_before_delete_guard BEFORE DELETE ON public.closed_months FOR EACH ROW EXECUTE FUNCTION public.closed_months_before_delete_guard();
CREATE TRIGGER closed_months_before_update_guard BEFORE UPDATE ON public.closed_months FOR EACH ROW EXECUTE FUNCTION public.closed_months_before_update_guard();
CREATE TRIGGER creatives_after_delete AFTER DELETE ON public.creatives REFERENCING OLD TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.creatives_after_delete();
CREATE TRIGGER creatives_after_insert AFTER INSERT ON public.creatives REFERENCING NEW TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.creatives_after_insert();
CREATE TRIGGER creatives_after_update AFTER UPDATE ON public.creatives FOR EACH ROW EXECUTE FUNCTION public.creatives_after_update();
CREATE TRIGGER creatives_before_truncate BEFORE TRUNCATE ON public.creatives FOR EACH STATEMENT EXECUTE FUNCTION public.creatives_before_truncate();
CREATE TRIGGER deals_after_delete AFTER DELETE ON public.deals REFERENCING OLD TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.deals_after_delete();
CREATE TRIGGER deals_after_insert AFTER INSERT ON public.deals REFERENCING NEW TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.deals_after_insert();
CREATE TRIGGER deals_after_update AFTER UPDATE ON public.deals FOR EACH ROW EXECUTE FUNCTION public.deals_after_update();
CREATE TRIGGER deals_before_truncate BEFORE TRUNCATE ON public.deals FOR EACH STATEMENT EXECUTE FUNCTION public.deals_before_truncate();
CREATE TRIGGER ledger_before_delete_guard BEFORE DELETE ON public.ledger FOR EACH ROW EXECUTE FUNCTION public.ledger_before_delete_guard();
CREATE TRIGGER ledger_before_insert_guard BEFORE INSERT ON public.ledger FOR EACH ROW EXECUTE FUNCTION public.ledger_before_insert_guard();
CREATE TRIGGER ledger_before_truncate_guard BEFORE TRUNCATE ON public.ledger FOR EACH STATEMENT EXECUTE FUNCTION public.ledger_before_truncate_guard();
CREATE TRIGGER ledger_before_update_guard BEFORE UPDATE ON public.ledger FOR EACH ROW EXECUTE FUNCTION public.ledger_before_update_guard();
CREATE TRIGGER plans_after_delete AFTER DELETE ON public.plans FOR EACH ROW EXECUTE FUNCTION public.plans_after_delete();
CREATE TRIGGER plans_after_insert AFTER INSERT ON public.plans FOR EACH ROW EXECUTE FUNCTION public.plans_after_insert();
CREATE TRIGGER plans_after_update AFTER UPDATE ON public.plans FOR EACH ROW EXECUTE FUNCTION public.plans_after_update();
CREATE TRIGGER plays_after_insert AFTER INSERT ON public.plays FOR EACH ROW EXECUTE FUNCTION public.plays_after_insert();
CREATE TRIGGER plays_after_update AFTER UPDATE ON public.plays FOR EACH ROW EXECUTE FUNCTION public.plays_after_update();
CREATE TRIGGER screen_history_before_insert_zone BEFORE INSERT ON public.screen_history FOR EACH ROW EXECUTE FUNCTION public.screen_history_before_insert_zone();
CREATE TRIGGER screens_after_delete AFTER DELETE ON public.screens FOR EACH ROW EXECUTE FUNCTION public.screens_after_delete();
CREATE TRIGGER screens_after_delete_log AFTER DELETE ON public.screens REFERENCING OLD TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.screens_after_delete_log();
CREATE TRIGGER screens_after_insert AFTER INSERT ON public.screens FOR EACH ROW EXECUTE FUNCTION public.screens_after_insert();
CREATE TRIGGER screens_after_insert_log AFTER INSERT ON public.screens REFERENCING NEW TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.screens_after_insert_log();
CREATE TRIGGER screens_after_update AFTER UPDATE ON public.screens FOR EACH ROW EXECUTE FUNCTION public.screens_after_update();
CREATE TRIGGER screens_after_update_log AFTER UPDATE ON public.screens FOR EACH ROW EXECUTE FUNCTION public.screens_after_update_log();
CREATE TRIGGER screens_before_insert_secret BEFORE INSERT ON public.screens FOR EACH ROW EXECUTE FUNCTION public.screens_before_insert_secret();
CREATE TRIGGER screens_before_truncate_log BEFORE TRUNCATE ON public.screens FOR EACH STATEMENT EXECUTE FUNCTION public.screens_before_truncate_log();
CREATE TRIGGER screens_before_update_secret BEFORE UPDATE ON public.screens FOR EACH ROW EXECUTE FUNCTION public.screens_before_update_secret();
CREATE TRIGGER uptimes_after_insert AFTER INSERT ON public.uptimes FOR EACH ROW EXECUTE FUNCTION public.uptimes_after_insert();
CREATE TRIGGER uptimes_after_update AFTER UPDATE ON public.uptimes FOR EACH ROW EXECUTE FUNCTION public.uptimes_after_update();
CREATE TRIGGER zones_after_delete AFTER DELETE ON public.zones REFERENCING OLD TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.zones_after_delete();
CREATE TRIGGER zones_after_delete_screens AFTER DELETE ON public.zones FOR EACH ROW EXECUTE FUNCTION public.zones_after_delete_screens();
CREATE TRIGGER zones_after_insert AFTER INSERT ON public.zones REFERENCING NEW TABLE AS edited FOR EACH STATEMENT EXECUTE FUNCTION public.zones_after_insert();
CREATE TRIGGER zones_after_update AFTER UPDATE ON public.zones FOR EACH ROW EXECUTE FUNCTION public.zones_after_update();
CREATE TRIGGER zones_after_update_ledger AFTER UPDATE ON public.zones FOR EACH ROW EXECUTE FUNCTION public.zones_after_update_ledger();
CREATE TRIGGER zones_after_update_screens AFTER UPDATE ON public.zones FOR EACH ROW EXECUTE FUNCTION public.zones_after_update_screens();
CREATE TRIGGER zones_before_truncate BEFORE TRUNCATE ON public.zones FOR EACH STATEMENT EXECUTE FUNCTION public.zones_before_truncate();
CREATE TRIGGER zones_before_update_identity BEFORE UPDATE ON public.zones FOR EACH ROW EXECUTE FUNCTION public.zones_before_update_identity();
ALTER TABLE ONLY public.assignments
    ADD CONSTRAINT assigned_plan_exists FOREIGN KEY (plan_id) REFERENCES public.plans(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.video_chunks
    ADD CONSTRAINT chunks_video_exists FOREIGN KEY (hash) REFERENCES public.videos(hash) ON DELETE CASCADE;
ALTER TABLE ONLY public.creatives
    ADD CONSTRAINT creatives_image_exists FOREIGN KEY (image_hash) REFERENCES public.images(hash);
ALTER TABLE ONLY public.creatives
    ADD CONSTRAINT creatives_narrow_image_exists FOREIGN KEY (narrow_image_hash) REFERENCES public.images(hash);
ALTER TABLE ONLY public.creatives
    ADD CONSTRAINT creatives_video_exists FOREIGN KEY (video_hash) REFERENCES public.videos(hash);
ALTER TABLE ONLY public.creatives
    ADD CONSTRAINT creatives_zip_exists FOREIGN KEY (zip_hash) REFERENCES public.zips(hash);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT deal_exists FOREIGN KEY (deal) REFERENCES public.deals(name) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.decisions
    ADD CONSTRAINT decided_plan_exists FOREIGN KEY (plan_id) REFERENCES public.plans(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT image_exists FOREIGN KEY (image_hash) REFERENCES public.images(hash);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT narrow_image_exists FOREIGN KEY (narrow_image_hash) REFERENCES public.images(hash);
ALTER TABLE ONLY public.screens
    ADD CONSTRAINT screens_zone_exists FOREIGN KEY (zone) REFERENCES public.zones(name) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.traffic
    ADD CONSTRAINT traffic_zone_exists FOREIGN KEY (zone) REFERENCES public.zones(name) ON UPDATE CASCADE ON DELETE CASCADE;
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT video_exists FOREIGN KEY (video_hash) REFERENCES public.videos(hash);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT zip_exists FOREIGN KEY (zip_hash) REFERENCES public.zips(hash);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT zone_exists FOREIGN KEY (zone) REFERENCES public.zones(name) ON UPDATE CASCADE ON DELETE CASCADE;
REVOKE ALL ON FUNCTION public.adjustments_after_delete_log() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.adjustments_after_insert_log() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.adjustments_after_update_log() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.adjustments_before_delete_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.adjustments_before_insert_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.adjustments_before_truncate_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.adjustments_before_update_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.bids_after_delete() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.bids_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.bids_after_update() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.bids_before_truncate() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.closed_months_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.closed_months_before_delete_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.closed_months_before_update_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.creatives_after_delete() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.creatives_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.creatives_after_update() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.creatives_before_truncate() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.deals_after_delete() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.deals_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.deals_after_update() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.deals_before_truncate() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.ledger_before_delete_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.ledger_before_insert_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.ledger_before_truncate_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.ledger_before_update_guard() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.plans_after_delete() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.plans_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.plans_after_update() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.plays_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.plays_after_update() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screen_history_before_insert_zone() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_after_delete() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_after_delete_log() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_after_insert_log() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_after_update() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_after_update_log() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_before_insert_secret() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_before_truncate_log() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.screens_before_update_secret() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.uptimes_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.uptimes_after_update() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.zones_after_delete() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.zones_after_delete_screens() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.zones_after_insert() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.zones_after_update() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.zones_after_update_ledger() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.zones_after_update_screens() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.zones_before_truncate() FROM PUBLIC;
REVOKE ALL ON FUNCTION public.zones_before_update_identity() FROM PUBLIC;
GRANT USAGE ON SEQUENCE public.adjustments_id_seq TO PUBLIC;
GRANT USAGE ON SEQUENCE public.bids_id_seq TO PUBLIC;
GRANT USAGE ON SEQUENCE public.creatives_id_seq TO PUBLIC;
GRANT USAGE ON SEQUENCE public.screens_id_seq TO PUBLIC;
