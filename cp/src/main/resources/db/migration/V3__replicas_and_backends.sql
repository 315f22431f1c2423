-- Tells every replica "cache:key". The arguments are the cache and the key's column; with no column,
-- the whole cache is forgotten.
create function announce_change() returns trigger language plpgsql as $$
begin
  perform pg_notify('countersign_changes',
                    tg_argv[0] || ':' || coalesce(to_jsonb(coalesce(new, old)) ->> tg_argv[1], ''));
  return null;
end $$;

create trigger announce after insert or update or delete on guards
for each row execute function announce_change('guards', 'scope');
create trigger announce after insert or update of quota_bytes on accounts
for each row execute function announce_change('quotas', 'name');
create trigger announce after update of key_version, owner or delete on cp_users
for each row execute function announce_change('sessions');

-- Every replica sees for itself that a row has expired; the margin is for their clocks.
create trigger announce after delete on tokens
for each row when (old.authenticated and old.expires_at > now() - interval '1 second')
execute function announce_change('tokens', 'hash');
create trigger announce after delete on sessions
for each row when (old.expires_at > now() - interval '1 second')
execute function announce_change('sessions', 'hash');

-- What S3 and WebDAV cannot keep or list. The container is empty for the account itself.
create table container_notes (
  account   text collate "C" not null,
  container text collate "C" not null,
  metadata  text not null,
  primary key (account, container)
);

create table object_notes (
  account        text collate "C" not null,
  container      text collate "C" not null,
  name           text collate "C" not null,
  version        text collate "C" not null, -- the backend's ETag
  md5            text not null, -- empty if unknown
  modified       timestamptz not null,
  content_type   text not null,
  headers        text not null,
  expires_at     timestamptz,
  segment_prefix text,
  large_size     bigint,
  large_etag     text,
  settled        timestamptz, -- null until the version is known to have appeared
  primary key (account, container, name, version)
);
create index on object_notes (account, expires_at) where expires_at is not null;
