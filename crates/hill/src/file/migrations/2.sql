-- From version 1 to version 2.

ALTER TABLE hill ADD COLUMN version INTEGER NOT NULL DEFAULT 2;
ALTER TABLE hill ADD COLUMN secret BLOB;
UPDATE hill SET rules = json_set(rules, '$.secret_seed', json('false'));

-- What version 1 called `sd` is now `manhattan`, and `sd` is another rule.
UPDATE hill SET rules = json_set(rules, '$.ranking', 'manhattan') WHERE rules ->> '$.ranking' = 'sd';

-- Koenigstuhl's own spelling.
UPDATE warriors SET category = 'P-Space' WHERE category = 'P-space';
