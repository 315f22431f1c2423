-- Ties this database to one data folder, which holds the same id.
create table local_store (
  id      uuid primary key,
  claimed boolean not null
);
insert into local_store values (gen_random_uuid(), false);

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

create function tally_object() returns trigger language plpgsql as $$
begin
  if tg_op = 'INSERT' then
    perform add_to_tally(new.container_id, 1, new.size);
  elsif tg_op = 'DELETE' then
    perform add_to_tally(old.container_id, -1, -old.size);
  elsif new.size <> old.size then
    perform add_to_tally(new.container_id, 0, new.size - old.size);
  end if;
  return null;
end $$;
create trigger tally after insert or delete or update of size on objects
for each row execute function tally_object();

-- A foreign key would do this too, but could deadlock with the deletion of the last object.
create function drop_tallies() returns trigger language plpgsql as $$
begin
  delete from container_tallies where container_id = old.id;
  return null;
end $$;
create trigger tallies after delete on containers for each row execute function drop_tallies();

-- Stores the row, and returns the blob that it replaced.
create function put_object(o objects, only_if_absent boolean) returns uuid language plpgsql as $$
declare
  former objects;
begin
  loop
    select * into former from objects
    where container_id = o.container_id and name = o.name for update;
    if found then
      if only_if_absent and (former.expires_at is null or former.expires_at > o.modified) then
        raise unique_violation;
      end if;
      update objects
      set (blob, size, etag, modified, content_type, headers, expires_at, segment_prefix,
           large_size, large_etag) =
          (o.blob, o.size, o.etag, o.modified, o.content_type, o.headers, o.expires_at,
           o.segment_prefix, o.large_size, o.large_etag)
      where container_id = o.container_id and name = o.name;
      return former.blob;
    end if;
    insert into objects values (o.*) on conflict (container_id, name) do nothing;
    if found then
      return null;
    end if;
  end loop;
end $$;

-- Gives the row's blob its new name, if the old name still has it. Returns the replaced blob.
create function move_object(o objects, only_if_absent boolean, from_container bigint, from_name text)
returns uuid language plpgsql as $$
begin
  -- In key order, so that two opposite moves cannot deadlock.
  perform from objects
  where (container_id = from_container and name = from_name)
     or (container_id = o.container_id and name = o.name)
  order by container_id, name for update;
  delete from objects where container_id = from_container and name = from_name and blob = o.blob;
  if not found then
    raise no_data_found;
  end if;
  return put_object(o, only_if_absent);
end $$;
