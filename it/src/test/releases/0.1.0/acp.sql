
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
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.api_keys (
    id uuid NOT NULL,
    user_id uuid NOT NULL,
    name text NOT NULL,
    hash text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone
);
CREATE TABLE public.audit (
    id bigint NOT NULL,
    happened_at timestamp with time zone NOT NULL,
    event text NOT NULL,
    outcome text NOT NULL,
    actor text NOT NULL,
    method text NOT NULL,
    address text NOT NULL,
    policy_id text,
    policy_owner uuid,
    revision bigint,
    level integer,
    cp text,
    detail text NOT NULL
);
ALTER TABLE public.audit ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.audit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.consents (
    id uuid NOT NULL,
    user_id uuid NOT NULL,
    origin text NOT NULL,
    cp text NOT NULL,
    given_at timestamp with time zone NOT NULL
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
CREATE TABLE public.policies (
    id text NOT NULL COLLATE pg_catalog."C",
    owner_id uuid,
    name text,
    revision bigint NOT NULL,
    document text NOT NULL
);
CREATE TABLE public.policy_revisions (
    id bigint NOT NULL,
    policy_id text NOT NULL COLLATE pg_catalog."C",
    revision bigint NOT NULL,
    author text NOT NULL,
    saved_at timestamp with time zone NOT NULL,
    document text NOT NULL
);
ALTER TABLE public.policy_revisions ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.policy_revisions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.sessions (
    id uuid NOT NULL,
    user_id uuid NOT NULL,
    credential_epoch bigint NOT NULL,
    started_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    method text DEFAULT 'password'::text NOT NULL,
    api_key_id uuid,
    profile text,
    checked_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.users (
    id uuid NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    password_hash text,
    group_names text[] NOT NULL,
    attributes text NOT NULL,
    is_owner boolean NOT NULL,
    is_admin boolean NOT NULL,
    disabled boolean NOT NULL,
    credential_epoch bigint NOT NULL,
    upstream_id text,
    totp_secret text,
    totp_offered text,
    totp_last_step bigint DEFAULT 0 NOT NULL
);
INSERT INTO public.api_keys VALUES ('3b115fa8-f427-4738-bb44-858e03b8b90a', 'adff6a9a-b2d6-4f48-b5c0-39a9561beb4a', 'backup', 'xQJv5qV3TkkXI3XQ-0WdD65qP5CyKNIbCjpKcMqNCWk', '2026-12-20 19:17:19+00', NULL);
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-20 19:17:13.838801+00', 'user.update', 'allowed', '', 'settings', '', NULL, NULL, NULL, NULL, NULL, 'admin: password, roles=["admin"], disabled=false');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-20 19:17:17.372305+00', 'sign_in', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-20 19:17:18.282857+00', 'user.update', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'alice: password, groups=[finance], attributes');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-20 19:17:18.83739+00', 'policy.create', 'allowed', 'admin', 'password', '127.0.0.1', 'c0de3d44ed2eaaf925220ccb2d8853d0', '9bdd7570-da33-41c8-b762-8a54c702ab58', 1, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-20 19:17:19.209266+00', 'policy.update', 'allowed', 'admin', 'password', '127.0.0.1', 'c0de3d44ed2eaaf925220ccb2d8853d0', '9bdd7570-da33-41c8-b762-8a54c702ab58', 2, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (6, '2026-12-20 19:17:19.295794+00', 'key.create', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'alice 3b115fa8-f427-4738-bb44-858e03b8b90a');
INSERT INTO public.flyway_schema_history VALUES (1, '1', 'users sessions policies', 'SQL', 'db/migration/V1__users_sessions_policies.sql', -1445954458, 'acp', '2026-12-20 19:17:11.915268', 34, true);
INSERT INTO public.flyway_schema_history VALUES (2, '2', 'sources revisions audit', 'SQL', 'db/migration/V2__sources_revisions_audit.sql', 1344784844, 'acp', '2026-12-20 19:17:11.999041', 57, true);
INSERT INTO public.flyway_schema_history VALUES (3, '3', 'consents', 'SQL', 'db/migration/V3__consents.sql', 1771500783, 'acp', '2026-12-20 19:17:12.080602', 16, true);
INSERT INTO public.policies VALUES ('c0de3d44ed2eaaf925220ccb2d8853d0', '9bdd7570-da33-41c8-b762-8a54c702ab58', 'policy4x7f072bac', 2, '{"lifetime":300,"rules":[{"groups":["finance"],"level":2,"when":"user.attributes.desk == ''4B''"}],"name":"policy4x7f072bac"}');
INSERT INTO public.policy_revisions OVERRIDING SYSTEM VALUE VALUES (1, 'c0de3d44ed2eaaf925220ccb2d8853d0', 1, 'admin', '2026-12-20 19:17:18.825147+00', '{"lifetime":300,"rules":[{"level":1,"everyone":true}],"name":"policy3x5dc28a80"}');
INSERT INTO public.policy_revisions OVERRIDING SYSTEM VALUE VALUES (2, 'c0de3d44ed2eaaf925220ccb2d8853d0', 2, 'admin', '2026-12-20 19:17:19.198263+00', '{"lifetime":300,"rules":[{"groups":["finance"],"level":2,"when":"user.attributes.desk == ''4B''"}],"name":"policy4x7f072bac"}');
INSERT INTO public.sessions VALUES ('97074a04-3ea0-44b4-9eee-e2ff73636a9a', '9bdd7570-da33-41c8-b762-8a54c702ab58', 1, '2026-12-20 19:17:17.348467+00', '2026-12-21 03:17:18+00', 'password', NULL, NULL, '2026-12-20 19:17:17.348467+00');
INSERT INTO public.users VALUES ('9bdd7570-da33-41c8-b762-8a54c702ab58', 'admin', '$argon2id$v=19$m=19456,t=2,p=1$IItg+LzDxNBn43bRjv396w$PrB/6sBtrTmd8Nm73x9TCuC/M2O7IW+S1tA+W3bMMv0', '{}', '{}', false, true, false, 1, NULL, NULL, NULL, 0);
INSERT INTO public.users VALUES ('adff6a9a-b2d6-4f48-b5c0-39a9561beb4a', 'alice', '$argon2id$v=19$m=19456,t=2,p=1$vDdw4pZHT92ZZT43AgC8Fg$N56KK8qpntXzIDtwQGvsZ2HCM4QZ6vXvjMc2q82fBlQ', '{finance}', '{"desk":"4B"}', false, false, false, 1, NULL, NULL, NULL, 0);
SELECT pg_catalog.setval('public.audit_id_seq', 6, true);
SELECT pg_catalog.setval('public.policy_revisions_id_seq', 2, true);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_hash_key UNIQUE (hash);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit
    ADD CONSTRAINT audit_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.consents
    ADD CONSTRAINT consents_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.consents
    ADD CONSTRAINT consents_user_id_origin_cp_key UNIQUE (user_id, origin, cp);
ALTER TABLE ONLY public.flyway_schema_history
    ADD CONSTRAINT flyway_schema_history_pk PRIMARY KEY (installed_rank);
ALTER TABLE ONLY public.policies
    ADD CONSTRAINT policies_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.policy_revisions
    ADD CONSTRAINT policy_revisions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.policy_revisions
    ADD CONSTRAINT policy_revisions_policy_id_revision_key UNIQUE (policy_id, revision);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_name_key UNIQUE (name);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_upstream_id_key UNIQUE (upstream_id);
CREATE INDEX api_keys_by_user ON public.api_keys USING btree (user_id);
CREATE INDEX audit_by_owner ON public.audit USING btree (policy_owner, id) WHERE (policy_owner IS NOT NULL);
CREATE INDEX audit_by_policy ON public.audit USING btree (policy_id, id) WHERE (policy_id IS NOT NULL);
CREATE INDEX audit_by_time ON public.audit USING btree (happened_at);
CREATE INDEX flyway_schema_history_s_idx ON public.flyway_schema_history USING btree (success);
CREATE INDEX policies_by_owner ON public.policies USING btree (owner_id, id);
CREATE INDEX sessions_by_expiry ON public.sessions USING btree (expires_at);
CREATE INDEX sessions_by_key ON public.sessions USING btree (api_key_id) WHERE (api_key_id IS NOT NULL);
CREATE INDEX sessions_by_user ON public.sessions USING btree (user_id, started_at);
CREATE INDEX users_admins ON public.users USING btree (id) WHERE is_admin;
CREATE INDEX users_by_group ON public.users USING gin (group_names);
ALTER TABLE ONLY public.api_keys
    ADD CONSTRAINT api_keys_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.consents
    ADD CONSTRAINT consents_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.policies
    ADD CONSTRAINT policies_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.users(id) ON DELETE SET NULL;
ALTER TABLE ONLY public.policy_revisions
    ADD CONSTRAINT policy_revisions_policy_id_fkey FOREIGN KEY (policy_id) REFERENCES public.policies(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_api_key_id_fkey FOREIGN KEY (api_key_id) REFERENCES public.api_keys(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
