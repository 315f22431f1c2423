-- Locks that all replicas share. A row outlives its holder only until it runs out, so it needs no log.
create unlogged table leases (
  key    bigint primary key, -- a hash of the lock's name
  holder uuid not null,
  until  timestamptz not null
);

-- Helps to know a file again whose ETag a WebDAV share has changed by itself.
create table noted_sizes (
  account   text collate "C" not null,
  container text collate "C" not null,
  name      text collate "C" not null,
  version   text collate "C" not null,
  size      bigint not null,
  primary key (account, container, name, version),
  foreign key (account, container, name, version) references object_notes on delete cascade
);
