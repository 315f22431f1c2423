create table access_keys (
  id           text collate "C" primary key,
  -- The secret and all that the key stands for, encrypted with the seal secret of this fingerprint.
  sealed       text not null,
  sealed_by    text not null,
  account      text collate "C" not null, -- empty for a consumer's key that belongs to no one account
  cp_user      bigint references cp_users on delete cascade,
  policy       text not null, -- empty for an owner's key
  tokens       text[] not null, -- their hashes
  name         text not null,
  narrowing    text,
  created_at   timestamptz not null,
  expires_at   timestamptz,
  last_used_at timestamptz
);
create index on access_keys (account, id);
create index on access_keys (cp_user) where cp_user is not null;
create index on access_keys (expires_at) where expires_at is not null;
create index on access_keys using gin (tokens) with (fastupdate = off);

create trigger announce after delete on access_keys
for each row execute function announce_change('access_keys', 'id');

-- A key lasts for its grant's signed lifetime, and so may outlast the token. The token's row is kept
-- for as long as a key stands on it, since that row is what a recall ends.
alter table tokens add grant_ends_at timestamptz, add kept_until timestamptz;
create index tokens_by_end on tokens (greatest(expires_at, kept_until));
drop index tokens_expires_at_idx;

create or replace function announce_ended_tokens() returns trigger language plpgsql as $$
declare
  -- Every replica sees for itself that a row has expired; the margin is for their clocks.
  cached text[] := array(select hash from ended
                         where authenticated and greatest(expires_at, kept_until) > now() - interval '1 second'
                         limit 1001);
begin
  perform pg_notify('countersign_changes', 'tokens:' || key)
  from unnest(case when cardinality(cached) > 1000 then array[''] else cached end) key;
  return null;
end $$;

create function end_keys_of_ended_tokens() returns trigger language plpgsql as $$
begin
  if exists (select from ended where kept_until is not null) then
    delete from access_keys where id = any(array(
      select id from access_keys
      where id = any(array(select k.id from ended e join access_keys k on k.tokens @> array[e.hash collate "default"]
                           where e.kept_until is not null))
      order by id for update));
  end if;
  return null;
end $$;

create trigger end_keys after delete on tokens referencing old table as ended
for each statement execute function end_keys_of_ended_tokens();

-- What an account's public guards have served to callers that are no CP user.
alter table accounts
  add public_requests bigint not null default 0,
  add public_bytes_out bigint not null default 0;
