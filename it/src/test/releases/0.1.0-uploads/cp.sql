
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
CREATE FUNCTION public.add_to_tally(container bigint, more_objects bigint, more_bytes bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  update container_tallies set objects = objects + more_objects, bytes = bytes + more_bytes
  where id = (select id from container_tallies where container_id = container
              limit 1 for update skip locked);
  if not found then
    insert into container_tallies (container_id, objects, bytes)
    values (container, more_objects, more_bytes);
  end if;
end $$;
CREATE FUNCTION public.announce_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  perform pg_notify('countersign_changes',
                    tg_argv[0] || ':' || coalesce(to_jsonb(coalesce(new, old)) ->> tg_argv[1], ''));
  return null;
end $$;
CREATE FUNCTION public.condemn_blob(candidate uuid) RETURNS boolean
    LANGUAGE plpgsql
    AS $$
begin
  if not pg_try_advisory_xact_lock(uuid_hash_extended(candidate, 0)) then
    return false;
  end if;
  -- A statement of its own, so that it sees what the lock's last holder committed.
  if exists (select from objects where blob = candidate) then
    return false;
  end if;
  insert into condemned_blobs values (candidate) on conflict do nothing;
  return true;
end $$;
CREATE FUNCTION public.drop_tallies() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  delete from container_tallies where container_id = old.id;
  return null;
end $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.objects (
    container_id bigint NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    blob uuid NOT NULL,
    size bigint NOT NULL,
    crc32c integer NOT NULL,
    etag text NOT NULL,
    modified timestamp with time zone NOT NULL,
    content_type text NOT NULL,
    headers text NOT NULL,
    expires_at timestamp with time zone,
    segment_prefix text,
    large_size bigint,
    large_etag text
);
CREATE FUNCTION public.move_object(o public.objects, only_if_absent boolean, from_container bigint, from_name text, from_modified timestamp with time zone) RETURNS uuid
    LANGUAGE plpgsql
    AS $$
begin
  if (from_container, from_name) = (o.container_id, o.name) then
    -- The row is updated in place: a delete that waits for it would not find a new one.
    perform from objects where container_id = from_container and name = from_name and blob = o.blob
    for update;
  else
    -- In key order, so that two opposite moves cannot deadlock.
    perform from objects
    where (container_id = from_container and name = from_name)
       or (container_id = o.container_id and name = o.name)
    order by container_id, name for update;
    -- The time tells whether the attributes that move along are still the latest.
    delete from objects
    where container_id = from_container and name = from_name and blob = o.blob
      and modified = from_modified;
  end if;
  if not found then
    raise no_data_found;
  end if;
  return put_object(o, only_if_absent);
end $$;
CREATE FUNCTION public.put_object(o public.objects, only_if_absent boolean) RETURNS uuid
    LANGUAGE plpgsql
    AS $$
declare
  former objects;
begin
  perform pg_advisory_xact_lock_shared(uuid_hash_extended(o.blob, 0));
  if exists (select from condemned_blobs where blob = o.blob) then
    raise query_canceled using message = 'the file has been swept away';
  end if;
  loop
    select * into former from objects
    where container_id = o.container_id and name = o.name for update;
    if found then
      if only_if_absent and (former.expires_at is null or former.expires_at > o.modified) then
        raise unique_violation;
      end if;
      update objects
      set (blob, size, crc32c, etag, modified, content_type, headers, expires_at, segment_prefix,
           large_size, large_etag) =
          (o.blob, o.size, o.crc32c, o.etag, o.modified, o.content_type, o.headers, o.expires_at,
           o.segment_prefix, o.large_size, o.large_etag)
      where container_id = o.container_id and name = o.name;
      return nullif(former.blob, o.blob);
    end if;
    insert into objects values (o.*) on conflict (container_id, name) do nothing;
    if found then
      return null;
    end if;
  end loop;
end $$;
CREATE FUNCTION public.tally_deleted() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  perform add_to_tally(container_id, -count(*), -sum(size)::bigint) from gone group by container_id;
  return null;
end $$;
CREATE FUNCTION public.tally_inserted() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  perform add_to_tally(container_id, count(*), sum(size)::bigint) from added group by container_id;
  return null;
end $$;
CREATE FUNCTION public.tally_resized() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  perform add_to_tally(new.container_id, 0, new.size - old.size);
  return null;
end $$;
CREATE TABLE public.account_metadata (
    account text NOT NULL COLLATE pg_catalog."C",
    metadata text NOT NULL
);
CREATE TABLE public.accounts (
    name text NOT NULL COLLATE pg_catalog."C",
    quota_bytes bigint,
    CONSTRAINT accounts_quota_bytes_check CHECK ((quota_bytes >= 0))
);
CREATE TABLE public.condemned_blobs (
    blob uuid NOT NULL,
    since timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.container_notes (
    account text NOT NULL COLLATE pg_catalog."C",
    container text NOT NULL COLLATE pg_catalog."C",
    metadata text NOT NULL
);
CREATE TABLE public.container_tallies (
    id bigint NOT NULL,
    container_id bigint NOT NULL,
    objects bigint NOT NULL,
    bytes bigint NOT NULL
)
WITH (fillfactor='30');
ALTER TABLE public.container_tallies ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.container_tallies_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.containers (
    id bigint NOT NULL,
    account text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    metadata text NOT NULL,
    created timestamp with time zone NOT NULL,
    modified timestamp with time zone NOT NULL
);
ALTER TABLE public.containers ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.containers_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.cp_users (
    id bigint NOT NULL,
    account text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    key_hash text NOT NULL,
    key_version integer NOT NULL,
    owner boolean NOT NULL,
    requests bigint NOT NULL,
    bytes_in bigint NOT NULL,
    bytes_out bigint NOT NULL
);
ALTER TABLE public.cp_users ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.cp_users_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.dav_locks (
    token text NOT NULL,
    path text NOT NULL COLLATE pg_catalog."C",
    is_folder boolean NOT NULL,
    deep boolean NOT NULL,
    exclusive boolean NOT NULL,
    owner text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.dav_properties (
    path text NOT NULL COLLATE pg_catalog."C",
    etag text NOT NULL,
    properties text NOT NULL
);
CREATE TABLE public.flyway_schema_history (
    installed_rank integer NOT NULL,
    version character varying(50),
    description character varying(200) NOT NULL,
    type character varying(20) NOT NULL,
    script character varying(1000) NOT NULL,
    checksum integer,
    installed_by character varying(100) NOT NULL,
    installed_on timestamp without time zone DEFAULT now() NOT NULL,
    execution_time integer NOT NULL,
    success boolean NOT NULL
);
CREATE TABLE public.guards (
    scope text NOT NULL COLLATE pg_catalog."C",
    document text NOT NULL
);
CREATE TABLE public.local_store (
    id uuid NOT NULL,
    holder uuid
);
CREATE TABLE public.object_notes (
    account text NOT NULL COLLATE pg_catalog."C",
    container text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    version text NOT NULL COLLATE pg_catalog."C",
    md5 text NOT NULL,
    modified timestamp with time zone NOT NULL,
    content_type text NOT NULL,
    headers text NOT NULL,
    expires_at timestamp with time zone,
    segment_prefix text,
    large_size bigint,
    large_etag text,
    settled timestamp with time zone
);
CREATE TABLE public.sessions (
    hash text NOT NULL COLLATE pg_catalog."C",
    user_id bigint NOT NULL,
    key_version integer NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.tokens (
    hash text NOT NULL COLLATE pg_catalog."C",
    policy text NOT NULL,
    cp_user bigint NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    authenticated boolean NOT NULL,
    keys text,
    level integer,
    signer text,
    CONSTRAINT tokens_check CHECK (
CASE
    WHEN authenticated THEN ((level IS NOT NULL) AND (signer IS NOT NULL))
    ELSE (keys IS NOT NULL)
END)
);
CREATE TABLE public.upload_parts (
    upload text NOT NULL COLLATE pg_catalog."C",
    number integer NOT NULL,
    object text NOT NULL,
    size bigint NOT NULL,
    etag text NOT NULL,
    checksum text NOT NULL,
    modified timestamp with time zone NOT NULL
);
CREATE TABLE public.uploads (
    id text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    container text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    holder text NOT NULL,
    content_type text NOT NULL,
    headers text NOT NULL,
    started timestamp with time zone NOT NULL
);
INSERT INTO public.account_metadata VALUES ('local', '{"team":"finance"}');
INSERT INTO public.accounts VALUES ('acme', NULL);
INSERT INTO public.accounts VALUES ('local', NULL);
INSERT INTO public.accounts VALUES ('remote', NULL);
INSERT INTO public.container_notes VALUES ('remote', 'saved-uploads', '{"team":"finance"}');
INSERT INTO public.container_notes VALUES ('remote', '', '{"team":"finance"}');
INSERT INTO public.container_notes VALUES ('remote', 'countersign-parts-04661ed1e67ceffa', '{}');
INSERT INTO public.container_tallies OVERRIDING SYSTEM VALUE VALUES (1, 1, 5, 302);
INSERT INTO public.container_tallies OVERRIDING SYSTEM VALUE VALUES (2, 4, 1, 5);
INSERT INTO public.container_tallies OVERRIDING SYSTEM VALUE VALUES (3, 5, 1, 5242880);
INSERT INTO public.containers OVERRIDING SYSTEM VALUE VALUES (1, 'acme', 'c', '{"quota-count":"99"}', '2026-12-25 01:15:22.119197+00', '2026-12-25 01:15:22.558479+00');
INSERT INTO public.containers OVERRIDING SYSTEM VALUE VALUES (3, 'acme', 'archive', '{}', '2026-12-25 01:15:24.233536+00', '2026-12-25 01:15:24.233536+00');
INSERT INTO public.containers OVERRIDING SYSTEM VALUE VALUES (4, 'local', 'saved-uploads', '{"team":"finance"}', '2026-12-25 01:15:25.987157+00', '2026-12-25 01:15:26.084722+00');
INSERT INTO public.containers OVERRIDING SYSTEM VALUE VALUES (5, 'local', 'countersign-parts-7fec5f91267e5e1f', '{}', '2026-12-25 01:15:26.769902+00', '2026-12-25 01:15:26.769902+00');
INSERT INTO public.cp_users OVERRIDING SYSTEM VALUE VALUES (1, 'acme', 'owner', '$argon2id$v=19$m=19456,t=2,p=1$BRSny3fJxoDdFCLk8Ush6Q$3D18RnPKnWP6c2hEKwRecCDsgOcDwFmZIFJhXyUDfRQ', 0, true, 10, 157, 250);
INSERT INTO public.cp_users OVERRIDING SYSTEM VALUE VALUES (2, 'local', 'owner', '$argon2id$v=19$m=19456,t=2,p=1$k9+ZXw4FJzLpxdjThBgLbA$eUmVQzXd0iCWn3qNd6u2EcB5ThL7cX0PRZOcoZHLo5w', 0, true, 8, 5243379, 726);
INSERT INTO public.cp_users OVERRIDING SYSTEM VALUE VALUES (3, 'remote', 'owner', '$argon2id$v=19$m=19456,t=2,p=1$GXyg26q19LFLCTemdvw0iw$HRuHVOkrMvYvo9nk4maRgrgU6u+qjIVq0n2CiW4Ptt0', 0, true, 8, 5243379, 727);
INSERT INTO public.dav_locks VALUES ('urn:uuid:89e409ac-ae15-48d9-a55a-f0eb51bfcc61', 'local/saved-uploads/notes.txt/', false, true, true, '', '2026-12-25 02:15:26.150886+00');
INSERT INTO public.dav_locks VALUES ('urn:uuid:8e489a82-934b-4a0c-be55-8dd6fe30e85d', 'remote/saved-uploads/notes.txt/', false, true, true, '', '2026-12-25 02:15:28.136478+00');
INSERT INTO public.dav_properties VALUES ('acme/c/part1/', 'ff433700b23dd8e198caa6f8b0dad825', '<D:prop xmlns:D="DAV:"><colour xmlns="x:">teal</colour></D:prop>');
INSERT INTO public.flyway_schema_history VALUES (1, '1', 'access', 'SQL', 'db/migration/V1__access.sql', 1380466997, 'cp', '2026-12-25 01:15:13.329633', 23, true);
INSERT INTO public.flyway_schema_history VALUES (2, '2', 'local store', 'SQL', 'db/migration/V2__local_store.sql', -2004260151, 'cp', '2026-12-25 01:15:13.410714', 36, true);
INSERT INTO public.flyway_schema_history VALUES (3, '3', 'replicas and backends', 'SQL', 'db/migration/V3__replicas_and_backends.sql', 1835641629, 'cp', '2026-12-25 01:15:13.481653', 12, true);
INSERT INTO public.flyway_schema_history VALUES (4, '4', 'front doors', 'SQL', 'db/migration/V4__front_doors.sql', 699765974, 'cp', '2026-12-25 01:15:13.508095', 33, true);
INSERT INTO public.guards VALUES ('acme/c/', '{"require":"any","rules":[{"policy":"https://acp.example/policies/a23bb472eff4680da33517f240e48cd4","keys":[{"crv":"Ed25519","kty":"OKP","x":"nPlncEkYhVKT3LOHrFPqisj3MVFslMWn6hszJH2WphQ"}],"allow":{"read":[2],"list":[2]}}]}');
INSERT INTO public.guards VALUES ('acme/archive/', '{"require":"any","rules":[{"policy":"https://acp.example/policies/a05ca7ab6f93a27b0bd28faa9f9b93c5","keys":[{"crv":"Ed25519","kty":"OKP","x":"nPlncEkYhVKT3LOHrFPqisj3MVFslMWn6hszJH2WphQ"}],"allow":{"list":[1]}}]}');
INSERT INTO public.local_store VALUES ('e5ccb8f3-4239-4086-af81-9d6ee0d969db', '35fb0856-712e-49c0-8d57-751b9404e0ca');
INSERT INTO public.object_notes VALUES ('remote', 'saved-uploads', 'notes.txt', '4358b5009c67d0e31d7fbf1663fcd3bf', '4358b5009c67d0e31d7fbf1663fcd3bf', '2026-12-25 01:15:28.052129+00', 'application/x-www-form-urlencoded', '{}', '2096-10-02 07:06:40+00', NULL, NULL, NULL, '2026-12-25 01:15:28.052147+00');
INSERT INTO public.object_notes VALUES ('remote', 'countersign-parts-04661ed1e67ceffa', '000001a2aac4686351a1b010d00c4867a9f7116d0d596403-25441b46-06cb-49be-a665-d21f56a4b3bd', '6bc778b188e1c8b52012896c76a15a30', '6bc778b188e1c8b52012896c76a15a30', '2026-12-25 01:15:28.561869+00', 'application/octet-stream', '{}', '2027-01-01 01:15:28+00', NULL, NULL, NULL, '2026-12-25 01:15:28.561883+00');
INSERT INTO public.objects VALUES (1, 'part1', '32796d32-cff4-494d-aac1-5f355062ade9', 5, -619834128, 'ff433700b23dd8e198caa6f8b0dad825', '2026-12-25 01:15:22.190441+00', 'text/plain', '{}', NULL, NULL, NULL, NULL);
INSERT INTO public.objects VALUES (1, 'part2', 'bbecdaa6-b0cf-444c-b9b8-ab181581201c', 3, 1389933475, 'b8a9f715dbb64fd5c56e7783c6820a61', '2026-12-25 01:15:22.273033+00', 'text/plain', '{}', NULL, NULL, NULL, NULL);
INSERT INTO public.objects VALUES (1, 'dir/é.csv', '52d36724-d183-4672-9901-39a325829b3f', 3, -806557638, 'b345e1dc09f20fdefdea469f09167892', '2026-12-25 01:15:22.352585+00', 'text/csv', '{"x-object-meta-year":"2026"}', NULL, NULL, NULL, NULL);
INSERT INTO public.objects VALUES (1, 'static', '4aefaf03-24e1-42e4-9704-843663b19f28', 291, -1904313901, '033a98727f3ba5bea029b7b2c89ba519', '2026-12-25 01:15:22.467375+00', 'text/plain', '{}', NULL, NULL, 8, 'f466b4d7c6423db0b5fa85117f81be96');
INSERT INTO public.objects VALUES (1, 'dynamic', '91647a03-323c-4d26-aaaf-16d8b5cd867b', 0, 0, 'd41d8cd98f00b204e9800998ecf8427e', '2026-12-25 01:15:22.518005+00', 'text/plain', '{}', NULL, 'c/part', NULL, NULL);
INSERT INTO public.objects VALUES (4, 'notes.txt', '702b9c6c-7a0c-4a3a-836f-d006323ddef4', 5, -663909636, '4358b5009c67d0e31d7fbf1663fcd3bf', '2026-12-25 01:15:26.054551+00', 'application/x-www-form-urlencoded', '{}', '2096-10-02 07:06:40+00', NULL, NULL, NULL);
INSERT INTO public.objects VALUES (5, '000001a2aac462ac2ce83d691acc4cd4ac555380e224e176-2b9b2e9c-b651-4c9e-b0cf-cdd8b01264d6', '643491fa-765f-4869-983f-e4ad7b53ad0c', 5242880, -813164445, '6bc778b188e1c8b52012896c76a15a30', '2026-12-25 01:15:27.374281+00', 'application/octet-stream', '{}', '2027-01-01 01:15:26+00', NULL, NULL, NULL);
INSERT INTO public.sessions VALUES ('_8rMjBH_QkbkDxMMmGJ6rYpd5ybeF8MuldZjrS6_75w', 1, 0, '2026-12-26 01:15:22.012678+00');
INSERT INTO public.sessions VALUES ('fmYVkf8-Q_EzTdbtWSmUoKZP3_PRiNHOuZNorGBNohs', 2, 0, '2026-12-26 01:15:25.955052+00');
INSERT INTO public.sessions VALUES ('71yXWbn7ZWpn6hVHjvL45oWHeaB5Ipl-oSjHTj-9Q8c', 3, 0, '2026-12-26 01:15:27.774959+00');
INSERT INTO public.tokens VALUES ('M1yacfOLpMCS6Z4DxVasNwGX5wjftIcQk1a9gAm_dXk', 'https://acp.example/policies/a05ca7ab6f93a27b0bd28faa9f9b93c5', 0, '2026-12-25 01:15:34.893171+00', false, '[{"crv":"Ed25519","kty":"OKP","x":"nPlncEkYhVKT3LOHrFPqisj3MVFslMWn6hszJH2WphQ"}]', NULL, NULL);
INSERT INTO public.tokens VALUES ('3zPfhtZorYP2Gvm4as0T1z4kdLWdp4dfOYpAiVkVDqA', 'https://acp.example/policies/a05ca7ab6f93a27b0bd28faa9f9b93c5', 0, '2090-05-11 04:48:45.555372+00', true, NULL, 1, 'knJaY2FUguZCtOjlbPspTeyVXw6gEJGc46ewnQZt88Q');
INSERT INTO public.upload_parts VALUES ('000001a2aac462ac2ce83d691acc4cd4ac555380e224e176', 1, '000001a2aac462ac2ce83d691acc4cd4ac555380e224e176-2b9b2e9c-b651-4c9e-b0cf-cdd8b01264d6', 5242880, '6bc778b188e1c8b52012896c76a15a30', 'CRC32:JO7Ikw==', '2026-12-25 01:15:27.374281+00');
INSERT INTO public.upload_parts VALUES ('000001a2aac4686351a1b010d00c4867a9f7116d0d596403', 1, '000001a2aac4686351a1b010d00c4867a9f7116d0d596403-25441b46-06cb-49be-a665-d21f56a4b3bd', 5242880, '6bc778b188e1c8b52012896c76a15a30', 'CRC32:JO7Ikw==', '2026-12-25 01:15:28.561869+00');
INSERT INTO public.uploads VALUES ('000001a2aac462ac2ce83d691acc4cd4ac555380e224e176', 'local', 'saved-uploads', 'big.txt', 'countersign-parts-7fec5f91267e5e1f', 'text/x-big', '{"x-object-meta-year":"2026"}', '2026-12-25 01:15:26.764+00');
INSERT INTO public.uploads VALUES ('000001a2aac4686351a1b010d00c4867a9f7116d0d596403', 'remote', 'saved-uploads', 'big.txt', 'countersign-parts-04661ed1e67ceffa', 'text/x-big', '{"x-object-meta-year":"2026"}', '2026-12-25 01:15:28.227+00');
SELECT pg_catalog.setval('public.container_tallies_id_seq', 3, true);
SELECT pg_catalog.setval('public.containers_id_seq', 5, true);
SELECT pg_catalog.setval('public.cp_users_id_seq', 3, true);
ALTER TABLE ONLY public.account_metadata
    ADD CONSTRAINT account_metadata_pkey PRIMARY KEY (account);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.condemned_blobs
    ADD CONSTRAINT condemned_blobs_pkey PRIMARY KEY (blob);
ALTER TABLE ONLY public.container_notes
    ADD CONSTRAINT container_notes_pkey PRIMARY KEY (account, container);
ALTER TABLE ONLY public.container_tallies
    ADD CONSTRAINT container_tallies_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.containers
    ADD CONSTRAINT containers_account_name_key UNIQUE (account, name);
ALTER TABLE ONLY public.containers
    ADD CONSTRAINT containers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.cp_users
    ADD CONSTRAINT cp_users_account_name_key UNIQUE (account, name);
ALTER TABLE ONLY public.cp_users
    ADD CONSTRAINT cp_users_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.dav_locks
    ADD CONSTRAINT dav_locks_pkey PRIMARY KEY (token);
ALTER TABLE ONLY public.dav_properties
    ADD CONSTRAINT dav_properties_pkey PRIMARY KEY (path);
ALTER TABLE ONLY public.flyway_schema_history
    ADD CONSTRAINT flyway_schema_history_pk PRIMARY KEY (installed_rank);
ALTER TABLE ONLY public.guards
    ADD CONSTRAINT guards_pkey PRIMARY KEY (scope);
ALTER TABLE ONLY public.local_store
    ADD CONSTRAINT local_store_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.object_notes
    ADD CONSTRAINT object_notes_pkey PRIMARY KEY (account, container, name, version);
ALTER TABLE ONLY public.objects
    ADD CONSTRAINT objects_pkey PRIMARY KEY (container_id, name);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.upload_parts
    ADD CONSTRAINT upload_parts_pkey PRIMARY KEY (upload, number);
ALTER TABLE ONLY public.uploads
    ADD CONSTRAINT uploads_pkey PRIMARY KEY (id);
CREATE INDEX container_tallies_container_id_idx ON public.container_tallies USING btree (container_id);
CREATE INDEX dav_locks_path_idx ON public.dav_locks USING btree (path);
CREATE INDEX flyway_schema_history_s_idx ON public.flyway_schema_history USING btree (success);
CREATE INDEX object_notes_account_expires_at_idx ON public.object_notes USING btree (account, expires_at) WHERE (expires_at IS NOT NULL);
CREATE UNIQUE INDEX objects_blob_idx ON public.objects USING btree (blob);
CREATE INDEX objects_expires_at_idx ON public.objects USING btree (expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX sessions_expires_at_idx ON public.sessions USING btree (expires_at);
CREATE INDEX tokens_expires_at_idx ON public.tokens USING btree (expires_at);
CREATE INDEX uploads_account_container_name_id_idx ON public.uploads USING btree (account, container, name, id);
CREATE INDEX uploads_started_idx ON public.uploads USING btree (started);
CREATE TRIGGER announce AFTER INSERT OR UPDATE OF quota_bytes ON public.accounts FOR EACH ROW EXECUTE FUNCTION public.announce_change('quotas', 'name');
CREATE TRIGGER announce AFTER DELETE OR UPDATE OF key_version, owner ON public.cp_users FOR EACH ROW EXECUTE FUNCTION public.announce_change('sessions');
CREATE TRIGGER announce AFTER INSERT OR DELETE OR UPDATE ON public.guards FOR EACH ROW EXECUTE FUNCTION public.announce_change('guards', 'scope');
CREATE TRIGGER announce AFTER DELETE ON public.sessions FOR EACH ROW WHEN ((old.expires_at > (now() - '00:00:01'::interval))) EXECUTE FUNCTION public.announce_change('sessions', 'hash');
CREATE TRIGGER announce AFTER DELETE ON public.tokens FOR EACH ROW WHEN ((old.authenticated AND (old.expires_at > (now() - '00:00:01'::interval)))) EXECUTE FUNCTION public.announce_change('tokens', 'hash');
CREATE TRIGGER tallies AFTER DELETE ON public.containers FOR EACH ROW EXECUTE FUNCTION public.drop_tallies();
CREATE TRIGGER tally_deleted AFTER DELETE ON public.objects REFERENCING OLD TABLE AS gone FOR EACH STATEMENT EXECUTE FUNCTION public.tally_deleted();
CREATE TRIGGER tally_inserted AFTER INSERT ON public.objects REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION public.tally_inserted();
CREATE TRIGGER tally_resized AFTER UPDATE OF size ON public.objects FOR EACH ROW WHEN ((new.size <> old.size)) EXECUTE FUNCTION public.tally_resized();
ALTER TABLE ONLY public.cp_users
    ADD CONSTRAINT cp_users_account_fkey FOREIGN KEY (account) REFERENCES public.accounts(name);
ALTER TABLE ONLY public.objects
    ADD CONSTRAINT objects_container_id_fkey FOREIGN KEY (container_id) REFERENCES public.containers(id);
ALTER TABLE ONLY public.upload_parts
    ADD CONSTRAINT upload_parts_upload_fkey FOREIGN KEY (upload) REFERENCES public.uploads(id) ON DELETE CASCADE;
