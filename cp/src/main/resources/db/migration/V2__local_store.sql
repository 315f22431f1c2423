-- Ties this database to one data folder, which holds the same id.
create table local_store (
  id     uuid primary key,
  holder uuid -- the CP process that started last; null until one has
);
insert into local_store values (gen_random_uuid(), null);

create table account_metadata (
  account  text collate "C" primary key,
  metadata text not null
);

create table containers (
  id       bigint generated always as identity primary key,
  account  text collate "C" not null,
  name     text collate "C" not null,
  metadata text not null,
  created  timestamptz not null,
  modified timestamptz not null,
  unique (account, name)
);

create table objects (
  container_id   bigint not null references containers,
  name           text collate "C" not null,
  blob           uuid not null, -- names the file that holds the bytes
  size           bigint not null,
  crc32c         integer not null,
  etag           text not null,
  modified       timestamptz not null,
  content_type   text not null,
  headers        text not null,
  expires_at     timestamptz,
  segment_prefix text, -- of a dynamic large object
  large_size     bigint, -- of a static large object
  large_etag     text,
  primary key (container_id, name)
);
create unique index on objects (blob);
create index on objects (expires_at) where expires_at is not null;

-- A container's totals are the sum of its rows here. A writer takes any row that no other holds,
-- or adds one, so totals are exact and yet writers never wait for each other.
create table container_tallies (
  id           bigint generated always as identity primary key,
  container_id bigint not null,
  objects      bigint not null,
  bytes        bigint not null
) with (fillfactor = 30);
create index on container_tallies (container_id);

create function add_to_tally(container bigint, more_objects bigint, more_bytes bigint)
returns void language plpgsql as $$
begin
  update container_tallies set objects = objects + more_objects, bytes = bytes + more_bytes
  where id = (select id from container_tallies where container_id = container
              limit 1 for update skip locked);
  if not found then
    insert into container_tallies (container_id, objects, bytes)
    values (container, more_objects, more_bytes);
  end if;
end $$;

-- These run once for a statement, since each update of a row within a transaction slows the next.
create function tally_inserted() returns trigger language plpgsql as $$
begin
  perform add_to_tally(container_id, count(*), sum(size)::bigint) from added group by container_id;
  return null;
end $$;
create trigger tally_inserted after insert on objects referencing new table as added
execute function tally_inserted();

create function tally_deleted() returns trigger language plpgsql as $$
begin
  perform add_to_tally(container_id, -count(*), -sum(size)::bigint) from gone group by container_id;
  return null;
end $$;
create trigger tally_deleted after delete on objects referencing old table as gone
execute function tally_deleted();

-- An update changes one row, and never its container.
create function tally_resized() returns trigger language plpgsql as $$
begin
  perform add_to_tally(new.container_id, 0, new.size - old.size);
  return null;
end $$;
create trigger tally_resized after update of size on objects
for each row when (new.size <> old.size) execute function tally_resized();

-- A foreign key would do this too, but could deadlock with the deletion of the last object.
create function drop_tallies() returns trigger language plpgsql as $$
begin
  delete from container_tallies where container_id = old.id;
  return null;
end $$;
create trigger tallies after delete on containers for each row execute function drop_tallies();

-- Files that the sweeper has taken for orphans. A commit can outlive the CP's patience, and the CP
-- itself; it must not then replace a whole object with one whose file is gone.
create table condemned_blobs (
  blob  uuid primary key,
  since timestamptz not null default now()
);

-- True if no row has the blob, nor ever will.
create function condemn_blob(candidate uuid) returns boolean language plpgsql as $$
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

-- Stores the row, and returns the blob that it replaced.
create function put_object(o objects, only_if_absent boolean) returns uuid language plpgsql as $$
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

-- Gives a blob the row's name and attributes, if the old name still has it. The names may be equal.
-- Returns the blob that it replaced.
create function move_object(o objects, only_if_absent boolean, from_container bigint,
                            from_name text, from_modified timestamptz)
returns uuid language plpgsql as $$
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
