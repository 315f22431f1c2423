create table accounts (
  name        text collate "C" primary key,
  quota_bytes bigint check (quota_bytes >= 0)
);

create table cp_users (
  -- Never reused, so a new user of an old name inherits no session and no token.
  id          bigint generated always as identity primary key,
  account     text collate "C" not null references accounts,
  name        text collate "C" not null,
  key_hash    text not null,
  key_version integer not null,
  owner       boolean not null,
  requests    bigint not null,
  bytes_in    bigint not null,
  bytes_out   bigint not null,
  unique (account, name)
);

-- A session whose user is gone opens nothing, and is swept when it expires.
create table sessions (
  hash        text collate "C" primary key,
  user_id     bigint not null,
  key_version integer not null,
  expires_at  timestamptz not null
);
create index on sessions (expires_at);

-- The paper's Token Table.
create table tokens (
  hash          text collate "C" primary key,
  policy        text not null,
  cp_user       bigint not null, -- 0 for none
  expires_at    timestamptz not null,
  authenticated boolean not null,
  keys          text,
  level         integer,
  signer        text,
  check (case when authenticated then level is not null and signer is not null
              else keys is not null end)
);
create index on tokens (expires_at);

create table guards (
  scope    text collate "C" primary key,
  document text not null
);
