-- What an upload's object is to have, beside its content type and headers.
alter table uploads
  add tags               text not null default '{}',
  add lock_mode          text,
  add lock_until         timestamptz,
  add legal_hold         boolean not null default false,
  add checksum_algorithm text,
  add checksum_composite boolean not null default false,
  -- The backend's id, if the parts go to an upload of its own and not into the holder. A part's
  -- "object" is then the backend's ETag for it.
  add backend_upload     text;

-- Like the rest of a note, these belong to one version of the object's bytes.
alter table object_notes
  add checksum       text, -- "ALGORITHM:base64"
  add multipart_etag text,
  add parts          text;
