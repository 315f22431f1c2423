-- The CPs to which a user lets its browser take grants.
CREATE TABLE consents (
  id       uuid PRIMARY KEY,
  user_id  uuid NOT NULL REFERENCES users ON DELETE CASCADE,
  origin   text NOT NULL,
  cp       text NOT NULL, -- its key's thumbprint
  given_at timestamptz NOT NULL,
  UNIQUE (user_id, origin, cp)
);

CREATE INDEX users_by_group ON users USING gin (group_names);
