-- A backend's versions can have the same ETag, so a note belongs to an ETag and a version id.
alter table noted_sizes drop constraint noted_sizes_account_container_name_version_fkey;

alter table object_notes
  add column version_id    text collate "C" not null default 'null',
  add column noncurrent    boolean not null default false, -- a newer version or a marker has come
  add column expiry_lifted boolean not null default false, -- by that; the backend still reports it
  drop constraint object_notes_pkey,
  add primary key (account, container, name, version_id, version);

-- Listings of objects name no version ids, and must not read the notes of a long history.
create index on object_notes (account, container, name) where not noncurrent;

alter table noted_sizes
  add column version_id text collate "C" not null default 'null',
  add foreign key (account, container, name, version_id, version) references object_notes on delete cascade;
