-- Other tables refer to a user by id, so a new user of an old name inherits nothing.
CREATE TABLE users (
  id               uuid PRIMARY KEY,
  name             text COLLATE "C" NOT NULL UNIQUE,
  password_hash    text,
  group_names      text[] NOT NULL,
  attributes       text NOT NULL,
  is_owner         boolean NOT NULL,
  is_admin         boolean NOT NULL,
  disabled         boolean NOT NULL,
  -- Goes up when the user is disabled or gets a new password, which ends all earlier sessions.
  credential_epoch bigint NOT NULL
);
CREATE INDEX users_admins ON users (id) WHERE is_admin;

-- A row is of no use without the JWT that names it.
CREATE TABLE sessions (
  id               uuid PRIMARY KEY,
  user_id          uuid NOT NULL REFERENCES users ON DELETE CASCADE,
  credential_epoch bigint NOT NULL,
  started_at       timestamptz NOT NULL,
  expires_at       timestamptz NOT NULL
);
CREATE INDEX sessions_by_user ON sessions (user_id, started_at);
CREATE INDEX sessions_by_expiry ON sessions (expires_at);

-- A policy outlives its owner, because guards at CPs still point to it.
CREATE TABLE policies (
  id       text COLLATE "C" PRIMARY KEY,
  owner_id uuid REFERENCES users ON DELETE SET NULL,
  name     text,
  revision bigint NOT NULL,
  document text NOT NULL
);
CREATE INDEX policies_by_owner ON policies (owner_id, id);
