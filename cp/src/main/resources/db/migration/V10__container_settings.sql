-- What the CP keeps about a container, whatever its store: CORS rules, tags and the like.
create table container_settings (
  container text collate "C" not null, -- "account/container/"
  setting   text collate "C" not null,
  document  text not null,
  primary key (container, setting)
);
create index on container_settings (setting, container);

create trigger announce after insert or update or delete on container_settings
for each row execute function announce_change('settings', 'container');
