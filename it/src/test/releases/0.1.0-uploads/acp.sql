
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
INSERT INTO public.api_keys VALUES ('874a5a62-dc9c-4246-9c2e-70267b33057c', 'ee620266-f8ee-4bc0-b084-b3c609dd020d', 'backup', 'ZT6IsA2NBeRodhxJ-tlH0c8Nvx2VOIBoAfwUblKUt6s', '2026-12-25 01:15:21+00', NULL);
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-25 01:15:15.473745+00', 'user.update', 'allowed', '', 'settings', '', NULL, NULL, NULL, NULL, NULL, 'admin: password, roles=["admin"], disabled=false');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-25 01:15:19.160023+00', 'sign_in', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (3, '2026-12-25 01:15:20.187028+00', 'user.update', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'alice: password, groups=[finance], attributes');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (4, '2026-12-25 01:15:20.773751+00', 'policy.create', 'allowed', 'admin', 'password', '127.0.0.1', 'a23bb472eff4680da33517f240e48cd4', 'd097e3f4-016c-4aa9-9bd7-0e4633b8e1c5', 1, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (5, '2026-12-25 01:15:21.196254+00', 'policy.update', 'allowed', 'admin', 'password', '127.0.0.1', 'a23bb472eff4680da33517f240e48cd4', 'd097e3f4-016c-4aa9-9bd7-0e4633b8e1c5', 2, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (6, '2026-12-25 01:15:21.28642+00', 'key.create', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'alice 874a5a62-dc9c-4246-9c2e-70267b33057c');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (7, '2026-12-25 01:15:22.848675+00', 'user.update', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'carol: password');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (8, '2026-12-25 01:15:23.179814+00', 'totp.enable', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'carol');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (9, '2026-12-25 01:15:23.232357+00', 'user.update', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'dave: password');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (10, '2026-12-25 01:15:23.5331+00', 'user.update', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'erin: password, groups=[finance, Zürich office], disabled=true');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (11, '2026-12-25 01:15:23.908648+00', 'sign_in', 'allowed', 'jobs:backup', 'oidc', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (12, '2026-12-25 01:15:23.955756+00', 'user.update', 'allowed', 'admin', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, 'frank: password');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (13, '2026-12-25 01:15:24.182316+00', 'policy.create', 'allowed', 'admin', 'password', '127.0.0.1', 'a05ca7ab6f93a27b0bd28faa9f9b93c5', 'd097e3f4-016c-4aa9-9bd7-0e4633b8e1c5', 1, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (14, '2026-12-25 01:15:24.690665+00', 'sign_in', 'allowed', 'frank', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (15, '2026-12-25 01:15:25.156813+00', 'consent.give', 'allowed', 'frank', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, 'qbMg9QobUiKVBenCgRFcpMt3AN6za2qbnLz4Dngs8Cw', 'https://127.0.0.1:31402');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (16, '2026-12-25 01:15:25.383435+00', 'sign_in', 'allowed', 'frank', 'password', '127.0.0.1', NULL, NULL, NULL, NULL, NULL, '');
INSERT INTO public.audit OVERRIDING SYSTEM VALUE VALUES (17, '2026-12-25 01:15:25.430342+00', 'grant', 'allowed', 'frank', 'password', '127.0.0.1', 'a05ca7ab6f93a27b0bd28faa9f9b93c5', 'd097e3f4-016c-4aa9-9bd7-0e4633b8e1c5', 1, 1, 'qbMg9QobUiKVBenCgRFcpMt3AN6za2qbnLz4Dngs8Cw', 'rules[0] matches');
INSERT INTO public.consents VALUES ('80d68423-2bb2-4a64-80fc-d3a84da9ccff', 'cfb28909-e080-4446-a911-3faa1303aa67', 'https://127.0.0.1:31402', 'qbMg9QobUiKVBenCgRFcpMt3AN6za2qbnLz4Dngs8Cw', '2026-12-25 01:15:25.1447+00');
INSERT INTO public.flyway_schema_history VALUES (1, '1', 'users sessions policies', 'SQL', 'db/migration/V1__users_sessions_policies.sql', -1445954458, 'acp', '2026-12-25 01:15:13.63755', 25, true);
INSERT INTO public.flyway_schema_history VALUES (2, '2', 'sources revisions audit', 'SQL', 'db/migration/V2__sources_revisions_audit.sql', 1344784844, 'acp', '2026-12-25 01:15:13.720607', 31, true);
INSERT INTO public.flyway_schema_history VALUES (3, '3', 'consents', 'SQL', 'db/migration/V3__consents.sql', 1771500783, 'acp', '2026-12-25 01:15:13.773478', 7, true);
INSERT INTO public.policies VALUES ('a23bb472eff4680da33517f240e48cd4', 'd097e3f4-016c-4aa9-9bd7-0e4633b8e1c5', 'policy5xb1c37995', 2, '{"lifetime":300,"rules":[{"level":2,"when":"user.attributes.desk == ''4B''","groups":["finance"]}],"name":"policy5xb1c37995"}');
INSERT INTO public.policies VALUES ('a05ca7ab6f93a27b0bd28faa9f9b93c5', 'd097e3f4-016c-4aa9-9bd7-0e4633b8e1c5', 'policy7xf885b83f', 1, '{"lifetime":300,"rules":[{"lifetime":2000000000,"users":["frank"],"level":1}],"name":"policy7xf885b83f"}');
INSERT INTO public.policy_revisions OVERRIDING SYSTEM VALUE VALUES (1, 'a23bb472eff4680da33517f240e48cd4', 1, 'admin', '2026-12-25 01:15:20.760624+00', '{"lifetime":300,"rules":[{"level":1,"everyone":true}],"name":"policy4x5fda7851"}');
INSERT INTO public.policy_revisions OVERRIDING SYSTEM VALUE VALUES (2, 'a23bb472eff4680da33517f240e48cd4', 2, 'admin', '2026-12-25 01:15:21.187276+00', '{"lifetime":300,"rules":[{"level":2,"when":"user.attributes.desk == ''4B''","groups":["finance"]}],"name":"policy5xb1c37995"}');
INSERT INTO public.policy_revisions OVERRIDING SYSTEM VALUE VALUES (3, 'a05ca7ab6f93a27b0bd28faa9f9b93c5', 1, 'admin', '2026-12-25 01:15:24.177328+00', '{"lifetime":300,"rules":[{"lifetime":2000000000,"users":["frank"],"level":1}],"name":"policy7xf885b83f"}');
INSERT INTO public.sessions VALUES ('cfc68bf8-aa43-4010-ac60-90b0be1ab283', 'd097e3f4-016c-4aa9-9bd7-0e4633b8e1c5', 1, '2026-12-25 01:15:19.141741+00', '2026-12-25 09:15:20+00', 'password', NULL, NULL, '2026-12-25 01:15:19.141741+00');
INSERT INTO public.sessions VALUES ('0f568037-e88d-4c8a-818e-0b9348a3b2bc', 'da58f8d2-0a99-4bbc-be31-a19dbede610d', 0, '2026-12-25 01:15:23.902021+00', '2026-12-25 01:25:23+00', 'oidc', NULL, '{"groups":[],"attributes":{"namespace":"books"}}', '2026-12-25 01:15:23.902021+00');
INSERT INTO public.sessions VALUES ('4db6f88d-5d19-45cb-bd89-15d936618bff', 'cfb28909-e080-4446-a911-3faa1303aa67', 1, '2026-12-25 01:15:24.685027+00', '2026-12-25 09:15:25+00', 'password', NULL, NULL, '2026-12-25 01:15:24.685027+00');
INSERT INTO public.sessions VALUES ('2f61ba4e-ed5a-4330-b60f-924ffb5686aa', 'cfb28909-e080-4446-a911-3faa1303aa67', 1, '2026-12-25 01:15:25.379095+00', '2026-12-25 09:15:26+00', 'password', NULL, NULL, '2026-12-25 01:15:25.379095+00');
INSERT INTO public.users VALUES ('d097e3f4-016c-4aa9-9bd7-0e4633b8e1c5', 'admin', '$argon2id$v=19$m=19456,t=2,p=1$+zorbp7dkz/6SE9WWyiLUg$+7RKzX909QDK9miAx0Q+c+eCrkf1d3nZpCvgCqE8OyA', '{}', '{}', false, true, false, 1, NULL, NULL, NULL, 0);
INSERT INTO public.users VALUES ('ee620266-f8ee-4bc0-b084-b3c609dd020d', 'alice', '$argon2id$v=19$m=19456,t=2,p=1$W5MS2n62qu2I01jLinRyPQ$BxixuQ5KA5h015YtHYl53zNnGPzCfqDUdTyGyTklS98', '{finance}', '{"desk":"4B"}', false, false, false, 1, NULL, NULL, NULL, 0);
INSERT INTO public.users VALUES ('12741296-deb7-41a5-af9c-9444935447f9', 'carol', '$argon2id$v=19$m=19456,t=2,p=1$ArGR7NPln1H5FblZ8xiHww$8/EOwKth1+jLkQbA0uJOE6BqcagVfLB/hU1puk/28IM', '{}', '{}', false, false, false, 2, NULL, 'WD5O6PEOCNXG7PYICJRMRBH3EQ3U6OXU', NULL, 59938710);
INSERT INTO public.users VALUES ('daed959f-d039-4916-ab12-edbdd77755cb', 'dave', '$argon2id$v=19$m=19456,t=2,p=1$5nSqx2s9MnuXKPEt48EsBw$LVVc3h3dWtPkPIuyTz/+reV3VY/Es3C2LP7wCTP/HE8', '{}', '{}', false, false, false, 1, NULL, NULL, '7PVD64F3YIENGYZCOKXSOST2HJ4UTGFW', 0);
INSERT INTO public.users VALUES ('82d18fcb-1ef4-4e1a-86a3-2b7952ab0805', 'erin', '$argon2id$v=19$m=19456,t=2,p=1$unrsdS786oRZyKF8Yn40Gg$j3elPlsA3E7lFRT9i3OOt3rEJGvgYVyUWeNU5icGSDQ', '{finance,"Zürich office"}', '{}', false, false, true, 2, NULL, NULL, NULL, 0);
INSERT INTO public.users VALUES ('da58f8d2-0a99-4bbc-be31-a19dbede610d', 'jobs:backup', NULL, '{}', '{}', false, false, false, 0, 'jobs:VNANhndYzvgWvEaF9Y4ye5SXErB-vRfDSF8__J6fUTM', NULL, NULL, 0);
INSERT INTO public.users VALUES ('cfb28909-e080-4446-a911-3faa1303aa67', 'frank', '$argon2id$v=19$m=19456,t=2,p=1$XUWmvYXVpg1j3JvmglDGdQ$qjZvGf1N5rkSxmwYhSMFufPHBdZDywqq5BL1MdBRrYQ', '{}', '{}', false, false, false, 1, NULL, NULL, NULL, 0);
SELECT pg_catalog.setval('public.audit_id_seq', 17, true);
SELECT pg_catalog.setval('public.policy_revisions_id_seq', 3, true);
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
