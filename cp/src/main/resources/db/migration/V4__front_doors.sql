-- S3's unfinished multipart uploads. Their parts are objects in a reserved container, the holder.
create table uploads (
  id             text collate "C" primary key,
  account        text collate "C" not null,
  container      text collate "C" not null,
  name           text collate "C" not null,
  holder         text not null,
  content_type   text not null,
  headers        text not null,
  started        timestamptz not null
);
create index on uploads (account, container, name, id);
create index on uploads (started);

create table upload_parts (
  upload   text collate "C" not null references uploads on delete cascade,
  number   integer not null,
  object   text not null,
  size     bigint not null,
  etag     text not null,
  checksum text not null, -- "ALGORITHM:base64", or empty
  modified timestamptz not null,
  primary key (upload, number)
);

-- WebDAV's paths are "account/container/name/", with that last slash also for a file.
create table dav_locks (
  token      text primary key,
  path       text collate "C" not null,
  is_folder  boolean not null,
  deep       boolean not null,
  exclusive  boolean not null,
  owner      text not null,
  expires_at timestamptz not null
);
create index on dav_locks (path);

create table dav_properties (
  path       text collate "C" primary key,
  etag       text not null, -- they lapse when another door changes the file
  properties text not null
);
