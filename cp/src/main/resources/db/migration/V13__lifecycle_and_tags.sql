-- The pass over each container that has lifecycle rules.
create table lifecycle_passes (
  container text collate "C" primary key,
  setting   text not null,
  revision  uuid not null default gen_random_uuid(), -- new whenever the rules are set
  due       timestamptz not null default now(),
  position  text, -- how far the pass has come; null between passes
  foreign key (container, setting) references container_settings on delete cascade
);
create index on lifecycle_passes (due);

create function restart_lifecycle_pass() returns trigger language plpgsql as $$
begin
  insert into lifecycle_passes (container, setting) values (new.container, new.setting)
  on conflict (container) do update set revision = excluded.revision, due = excluded.due, position = null;
  return null;
end $$;
create trigger restart_pass after insert or update on container_settings
for each row when (new.setting = 'lifecycle') execute function restart_lifecycle_pass();

-- The containers on backends in which an object has been given tags. The others need no look-up.
create table tagged_containers (
  container text collate "C" primary key
);
create trigger announce after insert or delete on tagged_containers
for each row execute function announce_change('tagged', 'container');

-- The tags of objects on backends. A row applies only to the bytes that it names, so it lapses if
-- the object is replaced behind the CP's back.
create table object_tags (
  container  text collate "C" not null references tagged_containers on delete cascade,
  name       text collate "C" not null,
  version_id text collate "C" not null,
  handle     text not null,
  md5        text not null, -- empty if unknown
  tags       text not null,
  primary key (container, name, version_id)
);
