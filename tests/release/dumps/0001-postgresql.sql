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
CREATE FUNCTION public.bids_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT OLD.zone;  RETURN NULL; END $$;
CREATE FUNCTION public.bids_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  RETURN NULL; END $$;
CREATE FUNCTION public.bids_after_truncate() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT name FROM zones; RETURN NULL; END $$;
CREATE FUNCTION public.bids_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT NEW.zone; INSERT INTO changes (zone) SELECT OLD.zone WHERE OLD.zone <> NEW.zone;  RETURN NULL; END $$;
CREATE FUNCTION public.plans_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT OLD.zone;  RETURN NULL; END $$;
CREATE FUNCTION public.plans_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  RETURN NULL; END $$;
CREATE FUNCTION public.plans_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT NEW.zone;  RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_delete() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN UPDATE plans SET superseded_at = date_trunc('second', now()) WHERE zone = OLD.name AND superseded_at IS NULL;  RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_insert() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT NEW.name;  RETURN NULL; END $$;
CREATE FUNCTION public.zones_after_update() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO '$user', 'public'
    AS $$ BEGIN INSERT INTO changes (zone) SELECT NEW.name; UPDATE plans SET superseded_at = date_trunc('second', now()) WHERE zone = OLD.name AND superseded_at IS NULL AND NEW.name <> OLD.name;  RETURN NULL; END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.assignments (
    plan_id bigint NOT NULL,
    slot integer NOT NULL,
    bid_id bigint NOT NULL
);
CREATE TABLE public.bids (
    id bigint NOT NULL,
    zone character varying(64) NOT NULL,
    name character varying(200) NOT NULL,
    height integer NOT NULL,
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
    CONSTRAINT click_url_starts_with_http_or_https CHECK (((lower(substr((click_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((click_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT first_day_is_1970_to_9999 CHECK (((first_day >= '1970-01-01'::date) AND (first_day <= '9999-12-31'::date))),
    CONSTRAINT first_day_is_not_after_last_day CHECK ((first_day <= last_day)),
    CONSTRAINT frequency_is_1_to_2147483647 CHECK (((frequency >= 1) AND (frequency <= 2147483647))),
    CONSTRAINT frequency_is_given_unless_kind_is_house CHECK ((((kind)::text = 'house'::text) = (frequency IS NULL))),
    CONSTRAINT height_is_1_to_2147483647 CHECK (((height >= 1) AND (height <= 2147483647))),
    CONSTRAINT image_url_starts_with_http_or_https CHECK (((lower(substr((image_url)::text, 1, 7)) = 'http://'::text) OR (lower(substr((image_url)::text, 1, 8)) = 'https://'::text))),
    CONSTRAINT kind_is_standard_guaranteed_or_house CHECK (((kind)::text = ANY ((ARRAY['standard'::character varying, 'guaranteed'::character varying, 'house'::character varying])::text[]))),
    CONSTRAINT last_day_is_1970_to_9999 CHECK (((last_day >= '1970-01-01'::date) AND (last_day <= '9999-12-31'::date))),
    CONSTRAINT name_is_not_empty CHECK ((length(TRIM(BOTH FROM name)) > 0)),
    CONSTRAINT price_is_a_number_from_0_to_10_billion CHECK (((price >= (0)::numeric) AND (price < ('10000000000'::bigint)::numeric)))
);
CREATE SEQUENCE public.bids_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.bids_id_seq OWNED BY public.bids.id;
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
    price numeric(12,2)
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
CREATE TABLE public.images (
    hash character varying(64) NOT NULL,
    media_type character varying(32) NOT NULL,
    width integer NOT NULL,
    height integer NOT NULL,
    content bytea NOT NULL
);
CREATE TABLE public.leases (
    zone character varying(64) NOT NULL,
    holder character varying(200) NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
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
    rotation text NOT NULL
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
    p.ends_at
   FROM ((public.plans p
     JOIN public.decisions d ON ((d.plan_id = p.id)))
     JOIN public.bids b ON (((b.id = d.bid_id) AND ((b.zone)::text = (p.zone)::text))))
  WHERE ((p.superseded_at IS NULL) AND (p.ends_at > date_trunc('second'::text, now())) AND (NOT d.won));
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
    CONSTRAINT algorithm_is_a_known_one CHECK (((algorithm)::text = ANY ((ARRAY['auto'::character varying, 'subset-lslf'::character varying, 'lsmf'::character varying, 'ga'::character varying, 'ga-lslf'::character varying, 'ga-lsmf'::character varying, 'ip'::character varying])::text[]))),
    CONSTRAINT height_is_1_to_100000 CHECK (((height >= 1) AND (height <= 100000))),
    CONSTRAINT interval_seconds_is_1_to_31622400 CHECK (((interval_seconds >= 1) AND (interval_seconds <= 31622400))),
    CONSTRAINT lead_seconds_is_0_to_31622400 CHECK (((lead_seconds >= 0) AND (lead_seconds <= 31622400))),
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
    b.advertiser,
    d.kind,
    d.height,
    d.frequency,
    round(((100.0 * (d.frequency)::numeric) / (p.slots)::numeric), 2) AS share_percent,
    d.price,
    p.id AS plan_id,
    p.starts_at,
    p.ends_at
   FROM (((public.plans p
     JOIN public.zones z ON (((z.name)::text = (p.zone)::text)))
     JOIN public.decisions d ON ((d.plan_id = p.id)))
     JOIN public.bids b ON (((b.id = d.bid_id) AND ((b.zone)::text = (p.zone)::text))))
  WHERE ((p.superseded_at IS NULL) AND (p.starts_at <= date_trunc('second'::text, now())) AND (p.ends_at > date_trunc('second'::text, now())) AND d.won AND (NOT z.paused) AND (NOT b.paused) AND (b.height = d.height) AND ((b.last_day IS NULL) OR (b.last_day >= (((now() AT TIME ZONE 'UTC'::text) - '12:00:00'::interval))::date)));
CREATE SEQUENCE public.plans_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.plans_id_seq OWNED BY public.plans.id;
CREATE TABLE public.receipts (
    digest bigint NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.signing_keys (
    id integer NOT NULL,
    secret character varying(64) NOT NULL
);
CREATE TABLE public.uptimes (
    zone character varying(64) NOT NULL,
    starts_at timestamp with time zone NOT NULL,
    ends_at timestamp with time zone NOT NULL
);
CREATE VIEW public.zone_fill AS
 SELECT p.zone,
    round((((100)::double precision * p.fill))::numeric(9,4), 2) AS fill_percent,
    p.value,
    p.bound,
    round(((100.0 * (p.bound - p.value)) / NULLIF(p.bound, (0)::numeric)), 2) AS gap_percent,
    p.optimal,
    p.id AS plan_id,
    p.starts_at,
    p.ends_at
   FROM public.plans p
  WHERE ((p.superseded_at IS NULL) AND (p.ends_at > date_trunc('second'::text, now())));
ALTER TABLE ONLY public.bids ALTER COLUMN id SET DEFAULT nextval('public.bids_id_seq'::regclass);
ALTER TABLE ONLY public.changes ALTER COLUMN id SET DEFAULT nextval('public.changes_id_seq'::regclass);
ALTER TABLE ONLY public.plans ALTER COLUMN id SET DEFAULT nextval('public.plans_id_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0001');
INSERT INTO public.assignments VALUES (1, 0, 1);
INSERT INTO public.assignments VALUES (1, 1, 1);
INSERT INTO public.assignments VALUES (1, 2, 1);
INSERT INTO public.assignments VALUES (1, 3, 1);
INSERT INTO public.assignments VALUES (1, 0, 2);
INSERT INTO public.assignments VALUES (1, 1, 2);
INSERT INTO public.assignments VALUES (1, 0, 4);
INSERT INTO public.assignments VALUES (2, 0, 1);
INSERT INTO public.assignments VALUES (2, 1, 1);
INSERT INTO public.assignments VALUES (2, 2, 1);
INSERT INTO public.assignments VALUES (2, 3, 1);
INSERT INTO public.assignments VALUES (2, 0, 2);
INSERT INTO public.assignments VALUES (2, 1, 2);
INSERT INTO public.assignments VALUES (2, 2, 6);
INSERT INTO public.assignments VALUES (3, 0, 1);
INSERT INTO public.assignments VALUES (3, 1, 1);
INSERT INTO public.assignments VALUES (3, 2, 1);
INSERT INTO public.assignments VALUES (3, 3, 1);
INSERT INTO public.assignments VALUES (3, 0, 2);
INSERT INTO public.assignments VALUES (3, 1, 2);
INSERT INTO public.assignments VALUES (3, 2, 6);
INSERT INTO public.bids VALUES (1, 'sidebar', 'harbor', 250, 4, 70.10, 'guaranteed', NULL, NULL, NULL, NULL, NULL, NULL, 'e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c', 'https://example.com/', NULL, false);
INSERT INTO public.bids VALUES (2, 'sidebar', 'fern', 250, 2, 40.00, 'standard', 'Fern & Söhne', 'bikes', NULL, NULL, NULL, NULL, NULL, NULL, 'It''s <steel> 🚲', false);
INSERT INTO public.bids VALUES (3, 'sidebar', 'volt', 300, 3, 30.00, 'standard', NULL, 'bikes', '2027-03-01', '2027-03-31', NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.bids VALUES (5, 'sidebar', 'house', 100, NULL, NULL, 'house', NULL, NULL, NULL, NULL, '* * * * 1-5', NULL, NULL, NULL, 'Your ad here', false);
INSERT INTO public.bids VALUES (6, 'sidebar', 'late', 200, 1, 5.00, 'standard', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, false);
INSERT INTO public.changes VALUES (1, 'sidebar');
INSERT INTO public.changes VALUES (2, 'sidebar');
INSERT INTO public.changes VALUES (3, 'sidebar');
INSERT INTO public.changes VALUES (4, 'sidebar');
INSERT INTO public.changes VALUES (5, 'sidebar');
INSERT INTO public.changes VALUES (6, 'sidebar');
INSERT INTO public.changes VALUES (7, 'sidebar');
INSERT INTO public.changes VALUES (8, 'sidebar');
INSERT INTO public.changes VALUES (9, 'sidebar');
INSERT INTO public.changes VALUES (10, 'sidebar');
INSERT INTO public.changes VALUES (11, 'sidebar');
INSERT INTO public.changes VALUES (12, 'sidebar');
INSERT INTO public.decisions VALUES (1, 1, true, 'It runs in 4 of 4 slots.', 'harbor', NULL, 'guaranteed', NULL, 250, 4, 70.10);
INSERT INTO public.decisions VALUES (1, 2, true, 'It runs in 2 of 4 slots.', 'fern', 'Fern & Söhne', 'standard', 'bikes', 250, 2, 40.00);
INSERT INTO public.decisions VALUES (1, 3, false, 'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.', 'volt', NULL, 'standard', 'bikes', 300, 3, 30.00);
INSERT INTO public.decisions VALUES (1, 4, true, 'It runs in 1 of 4 slots.', 'gone', NULL, 'standard', NULL, 100, 1, 1.00);
INSERT INTO public.decisions VALUES (2, 1, true, 'It runs in 4 of 4 slots.', 'harbor', NULL, 'guaranteed', NULL, 250, 4, 70.10);
INSERT INTO public.decisions VALUES (2, 2, true, 'It runs in 2 of 4 slots.', 'fern', 'Fern & Söhne', 'standard', 'bikes', 250, 2, 40.00);
INSERT INTO public.decisions VALUES (2, 6, true, 'It runs in 1 of 4 slots.', 'late', NULL, 'standard', NULL, 200, 1, 5.00);
INSERT INTO public.decisions VALUES (2, 3, false, 'Outbid: it offers 30.00, and winners pay 62.49 on average for that space. It needs 3 slots with 300 free, and only 2 are left.', 'volt', NULL, 'standard', 'bikes', 300, 3, 30.00);
INSERT INTO public.decisions VALUES (3, 1, true, 'It runs in 4 of 4 slots.', 'harbor', NULL, 'guaranteed', NULL, 250, 4, 70.10);
INSERT INTO public.decisions VALUES (3, 2, true, 'It runs in 2 of 4 slots.', 'fern', 'Fern & Söhne', 'standard', 'bikes', 250, 2, 40.00);
INSERT INTO public.decisions VALUES (3, 3, false, 'Outbid: it offers 30.00, and winners pay 60.94 on average for that space. It needs 3 slots with 300 free, and only 1 is left.', 'volt', NULL, 'standard', 'bikes', 300, 3, 30.00);
INSERT INTO public.decisions VALUES (3, 6, true, 'It runs in 1 of 4 slots.', 'late', NULL, 'standard', NULL, 200, 1, 5.00);
INSERT INTO public.deliveries VALUES ('sidebar', '2027-03-01', 1, 'harbor', NULL, 1, 1, 1);
INSERT INTO public.deliveries VALUES ('sidebar', '2027-03-01', 2, 'fern', 'Fern & Söhne', 1, 0, 0);
INSERT INTO public.deliveries VALUES ('sidebar', '2027-03-01', 4, 'gone', NULL, 1, 0, 0);
INSERT INTO public.images VALUES ('e731072e4c1ad9cc52bd173f6cf50208538f4e147dc9ce30b2e82d85c203a26c', 'image/png', 300, 250, '\x89504e470d0a1a0a0000000d494844520000012c000000fa01000000003316475e0000002049444154789cedc1010d000000c2a0f74f6d0f07140000000000000000003f062616000183c2f19d0000000049454e44ae426082');
INSERT INTO public.plans VALUES (1, 'sidebar', '2027-03-01 00:00:00+00', '2027-03-02 00:00:00+00', 1, '2027-03-01 12:00:00+00', '2027-03-01 23:00:00+00', '2027-03-01 12:00:00+00', 600, 4, 300, 20, 'Europe/London', 'lsmf', true, 111.10, 140.10, false, NULL, 0.6666666666666666, 0.003774046000216913, 'solved', NULL, '5ffcecb33bd15f46b31f191809c98637463ce1510a58daaffdf1e19297d2814f', '[0,2,1,3]');
INSERT INTO public.plans VALUES (2, 'sidebar', '2027-03-01 00:00:00+00', '2027-03-02 00:00:00+00', 2, '2027-03-01 23:00:00+00', NULL, '2027-03-01 12:00:00+00', 600, 4, 300, 20, 'Europe/London', 'lsmf', true, 115.10, 144.10, false, NULL, 0.7083333333333334, 0.002582092000011471, 'extended', NULL, '302d7d5be94f8d3a077010b874af81737fb93d71981b64108836f8b956907815', '[0,2,1,3]');
INSERT INTO public.plans VALUES (3, 'sidebar', '2027-03-02 00:00:00+00', '2027-03-03 00:00:00+00', 1, '2027-03-01 23:00:00+00', NULL, '2027-03-01 12:00:00+00', 600, 4, 300, 20, 'Europe/London', 'lsmf', true, 115.10, 140.10, false, NULL, 0.7083333333333334, 0.007639566999387171, 'solved', NULL, '698f33732794162e24d708cf80aeaa78a8f1d0f6f6bb89f1dbb1043c3d1bd4a5', '[0,2,1,3]');
INSERT INTO public.receipts VALUES (-282789921208843262, '2027-03-01 12:30:20+00');
INSERT INTO public.receipts VALUES (-5383099074061970043, '2027-03-01 12:30:20+00');
INSERT INTO public.signing_keys VALUES (1, 'for-this-dump-only');
INSERT INTO public.uptimes VALUES ('sidebar', '2027-03-01 12:00:00+00', '2027-03-01 12:00:20+00');
INSERT INTO public.zones VALUES ('sidebar', 600, 4, 300, 20, '0 0 * * *', 'Europe/London', 3600, 'lsmf', 10, 0, false, false);
SELECT pg_catalog.setval('public.bids_id_seq', 6, true);
SELECT pg_catalog.setval('public.changes_id_seq', 12, true);
SELECT pg_catalog.setval('public.plans_id_seq', 3, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.assignments
    ADD CONSTRAINT assignments_pkey PRIMARY KEY (plan_id, bid_id, slot);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT bids_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.decisions
    ADD CONSTRAINT decisions_pkey PRIMARY KEY (plan_id, bid_id);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (zone, day, bid_id);
ALTER TABLE ONLY public.images
    ADD CONSTRAINT images_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT leases_pkey PRIMARY KEY (zone);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT name_is_unique_in_its_zone UNIQUE (zone, name);
ALTER TABLE ONLY public.plans
    ADD CONSTRAINT plans_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.receipts
    ADD CONSTRAINT receipts_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.signing_keys
    ADD CONSTRAINT signing_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.uptimes
    ADD CONSTRAINT uptimes_pkey PRIMARY KEY (zone, starts_at);
ALTER TABLE ONLY public.plans
    ADD CONSTRAINT version_is_unique_in_its_horizon UNIQUE (zone, starts_at, version);
ALTER TABLE ONLY public.zones
    ADD CONSTRAINT zones_pkey PRIMARY KEY (name);
CREATE INDEX plans_by_end ON public.plans USING btree (zone, ends_at);
CREATE INDEX receipts_by_expiry ON public.receipts USING btree (expires_at);
CREATE TRIGGER bids_after_delete AFTER DELETE ON public.bids FOR EACH ROW EXECUTE FUNCTION public.bids_after_delete();
CREATE TRIGGER bids_after_insert AFTER INSERT ON public.bids FOR EACH ROW EXECUTE FUNCTION public.bids_after_insert();
CREATE TRIGGER bids_after_truncate AFTER TRUNCATE ON public.bids FOR EACH STATEMENT EXECUTE FUNCTION public.bids_after_truncate();
CREATE TRIGGER bids_after_update AFTER UPDATE ON public.bids FOR EACH ROW EXECUTE FUNCTION public.bids_after_update();
CREATE TRIGGER plans_after_delete AFTER DELETE ON public.plans FOR EACH ROW EXECUTE FUNCTION public.plans_after_delete();
CREATE TRIGGER plans_after_insert AFTER INSERT ON public.plans FOR EACH ROW EXECUTE FUNCTION public.plans_after_insert();
CREATE TRIGGER plans_after_update AFTER UPDATE ON public.plans FOR EACH ROW EXECUTE FUNCTION public.plans_after_update();
CREATE TRIGGER zones_after_delete AFTER DELETE ON public.zones FOR EACH ROW EXECUTE FUNCTION public.zones_after_delete();
CREATE TRIGGER zones_after_insert AFTER INSERT ON public.zones FOR EACH ROW EXECUTE FUNCTION public.zones_after_insert();
CREATE TRIGGER zones_after_update AFTER UPDATE ON public.zones FOR EACH ROW EXECUTE FUNCTION public.zones_after_update();
ALTER TABLE ONLY public.assignments
    ADD CONSTRAINT assigned_plan_exists FOREIGN KEY (plan_id) REFERENCES public.plans(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.decisions
    ADD CONSTRAINT decided_plan_exists FOREIGN KEY (plan_id) REFERENCES public.plans(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT image_exists FOREIGN KEY (image_hash) REFERENCES public.images(hash);
ALTER TABLE ONLY public.bids
    ADD CONSTRAINT zone_exists FOREIGN KEY (zone) REFERENCES public.zones(name) ON UPDATE CASCADE ON DELETE CASCADE;
