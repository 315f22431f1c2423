-- A user of another source has a row too, named SOURCE:NAME, for its roles and its sessions.
ALTER TABLE users
  ADD upstream_id    text UNIQUE, -- SOURCE:the id that the source never reuses
  ADD totp_secret    text,
  ADD totp_offered   text, -- until a first code confirms it
  ADD totp_last_step bigint NOT NULL DEFAULT 0;

CREATE TABLE api_keys (
  id         uuid PRIMARY KEY,
  user_id    uuid NOT NULL REFERENCES users ON DELETE CASCADE,
  name       text NOT NULL,
  hash       text NOT NULL UNIQUE,
  created_at timestamptz NOT NULL,
  expires_at timestamptz
);
CREATE INDEX api_keys_by_user ON api_keys (user_id);

ALTER TABLE sessions
  ADD method     text NOT NULL DEFAULT 'password',
  ADD api_key_id uuid REFERENCES api_keys ON DELETE CASCADE,
  ADD profile    text, -- the groups and attributes that another source gave
  ADD checked_at timestamptz NOT NULL DEFAULT now();
CREATE INDEX sessions_by_key ON sessions (api_key_id) WHERE api_key_id IS NOT NULL;

CREATE TABLE policy_revisions (
  id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  policy_id text COLLATE "C" NOT NULL REFERENCES policies ON DELETE CASCADE,
  revision  bigint NOT NULL,
  author    text NOT NULL,
  saved_at  timestamptz NOT NULL,
  document  text NOT NULL,
  UNIQUE (policy_id, revision)
);
INSERT INTO policy_revisions (policy_id, revision, author, saved_at, document)
SELECT id, revision, '', now(), document FROM policies;

-- No foreign keys: a record outlives what it is about.
CREATE TABLE audit (
  id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  happened_at  timestamptz NOT NULL,
  event        text NOT NULL,
  outcome      text NOT NULL,
  actor        text NOT NULL,
  method       text NOT NULL,
  address      text NOT NULL,
  policy_id    text,
  policy_owner uuid,
  revision     bigint,
  level        integer,
  cp           text,
  detail       text NOT NULL
);
CREATE INDEX audit_by_owner ON audit (policy_owner, id) WHERE policy_owner IS NOT NULL;
CREATE INDEX audit_by_policy ON audit (policy_id, id) WHERE policy_id IS NOT NULL;
CREATE INDEX audit_by_time ON audit (happened_at);
