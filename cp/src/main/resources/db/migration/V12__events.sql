-- A change that is about to be made in a container with notification rules. If its replica stops
-- renewing it, another looks at the object, to see whether there is an event to send.
create table change_intents (
  id         uuid primary key,
  name       text collate "C" not null, -- "account/container/object"
  type       text not null,
  version_id text,
  before     text not null, -- a fingerprint of the object; empty if there was none
  overtaken  boolean not null default false, -- another change of the name has begun since
  started    timestamptz not null,
  until      timestamptz not null
);
create index on change_intents (name);

-- Events that their webhook has not accepted yet.
create table deliveries (
  id        text collate "C" primary key,
  account   text collate "C" not null,
  container text collate "C" not null,
  url       text collate "C" not null,
  body      text not null,
  attempts  integer not null default 0,
  created   timestamptz not null default now(),
  due       timestamptz not null default now()
);
create index on deliveries (url, due);
create index on deliveries (account, container);
