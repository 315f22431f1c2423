alter table containers
  add versioning       text not null default 'OFF' check (versioning in ('OFF', 'ENABLED', 'SUSPENDED')),
  add object_lock      boolean not null default false,
  add retention_mode   text, -- of the default retention
  add retention_period text, -- in ISO 8601, such as P30D
  add check (versioning = 'ENABLED' or not object_lock);

-- This table still holds only current objects, so that no listing has to step over old versions.
alter table objects
  add tags           text not null default '{}',
  add checksum       text,
  add multipart_etag text,
  add parts          text,
  add retention_mode text,
  add retain_until   timestamptz,
  add legal_hold     boolean not null default false,
  add version_id     text not null default 'null',
  add serial         bigint not null default 0; -- orders one name's versions

-- A move or a change of metadata makes a version that has the same file as another.
drop index objects_blob_idx;
create index on objects (blob);

-- Noncurrent versions, and delete markers, which have no blob. The columns must stay those of objects.
create table object_versions as table objects with no data;
alter table object_versions
  add primary key (container_id, name, serial),
  add foreign key (container_id) references containers;
create unique index on object_versions (container_id, name) where version_id = 'null';
create index on object_versions (blob) where blob is not null;

create view all_versions as table objects union all table object_versions;

-- A noncurrent version adds to its container's bytes, but not to its number of objects.
create function tally_versions() returns trigger language plpgsql as $$
begin
  perform add_to_tally(container_id, 0, sum(size)::bigint * tg_argv[0]::integer)
  from changed group by container_id having sum(size) > 0;
  return null;
end $$;
create trigger tally_inserted after insert on object_versions referencing new table as changed
execute function tally_versions('1');
create trigger tally_deleted after delete on object_versions referencing old table as changed
execute function tally_versions('-1');

-- Some functions rule out plans that read many rows. The planner would choose these for a table
-- that consists mostly of one name's versions.

-- Those of the blobs that no version has. It sees what the calling statement has changed so far.
create function unreferenced(blobs uuid[]) returns uuid[] language plpgsql strict
set enable_seqscan = off set enable_bitmapscan = off as $$
declare
  candidate uuid;
  free uuid[] := '{}';
begin
  foreach candidate in array blobs loop
    perform from all_versions where blob = candidate limit 1;
    if not found and candidate is not null then
      free := free || candidate;
    end if;
  end loop;
  return free;
end $$;

-- True if no row has the blob, nor ever will.
create or replace function condemn_blob(candidate uuid) returns boolean language plpgsql as $$
begin
  if not pg_try_advisory_xact_lock(uuid_hash_extended(candidate, 0)) then
    return false;
  end if;
  -- A statement of its own, so that it sees what the lock's last holder committed.
  if cardinality(unreferenced(array[candidate])) = 0 then
    return false;
  end if;
  insert into condemned_blobs values (candidate) on conflict do nothing;
  return true;
end $$;

-- An id starts with its serial, so a listing can go on after a version that has since been removed.
-- The rest is random, because a serial is used again once the newest version is gone.
create function new_version_id(serial bigint) returns text
return lpad(to_hex(serial), 16, '0') || left(md5(gen_random_uuid()::text), 16);

create function serial_in(id text) returns bigint immutable
return case when id ~ '^[0-7][0-9a-f]{31}$' then ('x' || left(id, 16))::bit(64)::bigint end;

create function find_version(container bigint, key text, id text) returns setof objects
language plpgsql stable set enable_seqscan = off as $$
begin
  return query
  select * from objects where container_id = container and name = key and version_id = id
  union all
  select * from object_versions
  where container_id = container and name = key and version_id = 'null' and id = 'null'
  union all
  select * from object_versions
  where container_id = container and name = key and serial = serial_in(id) and version_id = id;
end $$;

create function latest_version(container bigint, key text) returns setof objects
language plpgsql stable set enable_seqscan = off set enable_sort = off as $$
begin
  return query select * from objects where container_id = container and name = key;
  if not found then
    return query select * from object_versions where container_id = container and name = key
                 order by serial desc limit 1;
  end if;
end $$;

-- What a change gives back. The dropped blobs have lost a row, but another may still have them.
create type outcome as (version_id text, existed boolean, dropped uuid[]);

-- Makes the row its name's latest version, in a container whose versioning is not off.
create function add_version(o objects, versioning text) returns outcome language plpgsql
set enable_seqscan = off as $$
declare
  former objects;
  replaced uuid;
begin
  o.serial := coalesce((select serial from latest_version(o.container_id, o.name)), 0) + 1;
  delete from objects where container_id = o.container_id and name = o.name returning * into former;
  if found then
    former.expires_at := null;
    insert into object_versions values (former.*);
  end if;
  if versioning = 'ENABLED' then
    o.version_id := new_version_id(o.serial);
  else
    o.version_id := 'null';
    delete from object_versions
    where container_id = o.container_id and name = o.name and version_id = 'null'
    returning blob into replaced;
  end if;
  if o.blob is null then
    insert into object_versions values (o.*);
  else
    insert into objects values (o.*);
  end if;
  return (o.version_id, former.blob is not null, array_remove(array[replaced], null));
end $$;

-- Leaves the name with no current object. The outcome has the id of the delete marker, if any.
create function end_object(container bigint, key text, versioning text, at timestamptz)
returns outcome language plpgsql as $$
declare
  marker objects;
  gone uuid;
begin
  if versioning = 'OFF' then
    delete from objects where container_id = container and name = key returning blob into gone;
    return (null::text, found, array[gone]);
  end if;
  marker.container_id := container;
  marker.name := key;
  marker.modified := at;
  return add_version(marker, versioning);
end $$;

-- Advisory locks, since a name may have no row to lock. Several names are locked in the order of these keys.
create function name_lock(container bigint, key text) returns bigint immutable
return hashtextextended(key, container);

-- Writers share this lock, and a change of the container's versioning waits for them.
create function versioning_lock(container bigint) returns bigint immutable
return hashint8extended(container, 0);

-- Every change of a name starts here. Locks the name, ends an object that has expired, and gives the current one.
create function open_name(container bigint, key text, at timestamptz,
                          out versioning text, out present objects, out dropped uuid[])
language plpgsql as $$
begin
  perform pg_advisory_xact_lock(name_lock(container, key)),
          pg_advisory_xact_lock_shared(versioning_lock(container));
  -- A container that is gone has no objects, and its foreign key refuses new ones.
  versioning := coalesce((select c.versioning from containers c where id = container), 'OFF');
  select * into present from objects where container_id = container and name = key for update;
  if present.expires_at <= at then
    dropped := (end_object(container, key, versioning, greatest(present.expires_at, present.modified))).dropped;
    present := null;
  end if;
end $$;

drop function move_object;
drop function put_object;

-- Stores the row. With an expected blob, the name's current object must have that one.
create function put_object(o objects, only_if_absent boolean, expected_blob uuid default null)
returns outcome language plpgsql as $$
declare
  opened record;
  former uuid;
  added outcome;
begin
  perform pg_advisory_xact_lock_shared(uuid_hash_extended(o.blob, 0));
  if exists (select from condemned_blobs where blob = o.blob) then
    raise query_canceled using message = 'the file has been swept away';
  end if;
  opened := open_name(o.container_id, o.name, o.modified);
  former := (opened.present).blob;
  if (only_if_absent and former is not null)
     or (expected_blob is not null and expected_blob is distinct from former) then
    raise unique_violation;
  end if;
  if opened.versioning <> 'OFF' then
    added := add_version(o, opened.versioning);
    added.dropped := added.dropped || opened.dropped;
    return added;
  end if;
  if former is null then
    insert into objects values (o.*);
    return (o.version_id, false, opened.dropped);
  end if;
  update objects
  set (blob, size, crc32c, etag, modified, content_type, headers, expires_at, segment_prefix,
       large_size, large_etag, tags, checksum, multipart_etag, parts) =
      (o.blob, o.size, o.crc32c, o.etag, o.modified, o.content_type, o.headers, o.expires_at,
       o.segment_prefix, o.large_size, o.large_etag, o.tags, o.checksum, o.multipart_etag, o.parts)
  where container_id = o.container_id and name = o.name;
  return (o.version_id, true, array[former]);
end $$;

-- With an expected blob, does nothing unless the current object has it, and that time and those tags.
create function delete_object(container bigint, key text, at timestamptz, expected_blob uuid default null,
                              expected_modified timestamptz default null, expected_tags text default null)
returns outcome language plpgsql as $$
declare
  opened record := open_name(container, key, at);
  present objects := opened.present;
  ended outcome;
begin
  if expected_blob is null
     or (present.blob, present.modified, present.tags) = (expected_blob, expected_modified, expected_tags) then
    ended := end_object(container, key, opened.versioning, at);
  end if;
  return (ended.version_id, ended.existed is true, ended.dropped || opened.dropped);
end $$;

-- Gives a blob the row's name and attributes, if the old name still has it. The names may be equal.
-- The time and the tags tell whether the attributes that move along are still the latest.
create function move_object(o objects, only_if_absent boolean, expected_blob uuid, from_container bigint,
                            from_name text, from_modified timestamptz, from_tags text)
returns outcome language plpgsql as $$
declare
  from_lock bigint := name_lock(from_container, from_name);
  to_lock bigint := name_lock(o.container_id, o.name);
  source objects;
  left_behind outcome;
  moved outcome;
begin
  perform pg_advisory_xact_lock(least(from_lock, to_lock));
  perform pg_advisory_xact_lock(greatest(from_lock, to_lock));
  if (from_container, from_name) = (o.container_id, o.name) then
    source := (open_name(from_container, from_name, o.modified)).present;
    if (source.blob, source.tags) is distinct from (o.blob, from_tags) then
      raise no_data_found;
    end if;
  else
    left_behind := delete_object(from_container, from_name, o.modified, o.blob, from_modified, from_tags);
    if not left_behind.existed then
      raise no_data_found;
    end if;
  end if;
  moved := put_object(o, only_if_absent, expected_blob);
  moved.dropped := moved.dropped || left_behind.dropped;
  return moved;
end $$;

-- Stores the row with the blob of one of its name's versions, if that still exists.
create function restore_version(o objects, only_if_absent boolean, expected_blob uuid, from_id text)
returns outcome language plpgsql as $$
begin
  perform pg_advisory_xact_lock(name_lock(o.container_id, o.name));
  if not exists (select from find_version(o.container_id, o.name, from_id) where blob = o.blob) then
    raise no_data_found;
  end if;
  return put_object(o, only_if_absent, expected_blob);
end $$;

-- Removes a version or a marker for good, unless it is protected. The version before it may become current.
create function remove_version(container bigint, key text, id text, at timestamptz, reach text,
                               out removed objects, out dropped uuid[])
language plpgsql set enable_seqscan = off as $$
declare
  latest objects;
begin
  dropped := (open_name(container, key, at)).dropped;
  select * into latest from latest_version(container, key);
  if (reach = 'NONCURRENT' and latest.version_id = id)
     or (reach = 'LONE_MARKER'
         and (latest.blob is not null
              or exists (select from object_versions
                         where container_id = container and name = key and serial < latest.serial))) then
    return;
  end if;
  select * into removed from find_version(container, key, id);
  if not found then
    return;
  end if;
  if removed.legal_hold
     or (removed.retain_until > at and not (removed.retention_mode = 'GOVERNANCE' and reach = 'DESPITE_GOVERNANCE')) then
    raise restrict_violation;
  end if;
  dropped := dropped || removed.blob;
  delete from objects where container_id = container and name = key and serial = removed.serial;
  delete from object_versions where container_id = container and name = key and serial = removed.serial;
  if removed.serial = latest.serial then
    select * into latest from latest_version(container, key);
    if latest.blob is not null then
      delete from object_versions where container_id = container and name = key and serial = latest.serial;
      insert into objects values (latest.*);
    end if;
  end if;
end $$;
