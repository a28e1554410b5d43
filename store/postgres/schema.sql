-- The last change of each store. Writers take turns at its row.
CREATE TABLE IF NOT EXISTS cells_heads (
	name     text COLLATE "C" PRIMARY KEY,
	id       bytea NOT NULL,
	revision bigint NOT NULL
);

-- An index cannot hold a long key. So the slot of one is its first 512 bytes and its SHA-256, and that of any other is itself.
CREATE TABLE IF NOT EXISTS cells_rows (
	name  text COLLATE "C",
	slot  bytea,
	key   bytea NOT NULL,
	value bytea NOT NULL,
	PRIMARY KEY (name, slot)
);

-- The recent changes. In changed, each key and each value follows its length, in four bytes. A value of length -1 is a removal.
CREATE TABLE IF NOT EXISTS cells_log (
	name     text COLLATE "C",
	revision bigint,
	id       bytea NOT NULL,
	after    bytea NOT NULL,
	changed  bytea NOT NULL,
	PRIMARY KEY (name, revision)
);

-- The holder is empty while no replica leads. The beat rises with each change of the row.
CREATE TABLE IF NOT EXISTS cells_leads (
	name   text COLLATE "C" PRIMARY KEY,
	holder text NOT NULL,
	beat   bigint NOT NULL
);

-- These are read in pieces, and each piece of a compressed value would unpack all before it.
ALTER TABLE cells_rows ALTER value SET STORAGE EXTERNAL;
ALTER TABLE cells_log ALTER changed SET STORAGE EXTERNAL;

CREATE OR REPLACE FUNCTION cells_slot(key bytea) RETURNS bytea LANGUAGE sql IMMUTABLE AS $$
	SELECT CASE WHEN length(key) <= 512 THEN key ELSE substr(key, 1, 512) || sha256(key) END
$$;

-- Makes a change if the head is the one that it follows, and returns the head. The turn is null for a replica that has reserved it.
-- Plans are kept, so one made while the tables were empty must still use their indexes.
CREATE OR REPLACE FUNCTION cells_write(
	store text, turn bigint, channel text, new_id bytea, old_id bytea, prefixes bytea[], keys bytea[], vals bytea[],
	OUT head_id bytea, OUT head_revision bigint
) LANGUAGE plpgsql SET enable_seqscan = off SET plan_cache_mode = force_generic_plan AS $$
DECLARE
	removal CONSTANT bytea := int4send(-1);
	cleared bytea[] := '{}';
	large boolean;
	prefix bytea;
	item record;
BEGIN
	PERFORM pg_advisory_xact_lock_shared(turn);
	IF old_id = '' THEN
		INSERT INTO cells_heads VALUES (store, new_id, 1) ON CONFLICT DO NOTHING RETURNING id, revision INTO head_id, head_revision;
	ELSE
		UPDATE cells_heads SET id = new_id, revision = revision + 1 WHERE name = store AND id = old_id RETURNING id, revision INTO head_id, head_revision;
	END IF;
	IF NOT FOUND THEN
		SELECT coalesce(h.id, ''), coalesce(h.revision, 0) INTO head_id, head_revision FROM (SELECT) one LEFT JOIN cells_heads h ON h.name = store;
		RETURN;
	END IF;
	IF head_revision = 1 THEN -- the store may have been emptied by hand
		DELETE FROM cells_log WHERE name = store;
	END IF;

	FOREACH prefix IN ARRAY coalesce(prefixes, '{}') LOOP
		-- No slot is as long as 545 bytes, so all that begin with the prefix are within these bounds.
		WITH gone AS (
			DELETE FROM cells_rows WHERE name = store AND substr(key, 1, length(prefix)) = prefix
				AND slot BETWEEN substr(prefix, 1, 512) AND substr(prefix, 1, 512) || decode(repeat('ff', 545), 'hex')
			RETURNING key)
		SELECT cleared || string_agg(int4send(length(key)) || key || removal, '') INTO cleared FROM gone;
	END LOOP;
	FOR item IN SELECT * FROM unnest(keys, vals) AS u(k, v) LOOP
		IF item.v IS NULL THEN
			DELETE FROM cells_rows WHERE name = store AND slot = cells_slot(item.k);
		ELSE
			INSERT INTO cells_rows VALUES (store, cells_slot(item.k), item.k, item.v) ON CONFLICT (name, slot) DO UPDATE SET value = excluded.value;
		END IF;
	END LOOP;
	INSERT INTO cells_log
		SELECT store, head_revision, new_id, old_id, coalesce((SELECT string_agg(part, '') FROM unnest(cleared) part), '') ||
			coalesce((SELECT string_agg(int4send(length(k)) || k || coalesce(int4send(length(v)) || v, removal), '') FROM unnest(keys, vals) AS u(k, v)), '')
		RETURNING length(changed) > 1 << 20 INTO large;

	-- The log keeps 1,000 changes, or fewer if they come to 64 MiB.
	IF large OR head_revision % 64 = 0 THEN
		DELETE FROM cells_log WHERE name = store AND revision <= (
			SELECT max(revision) FROM (
				SELECT revision, sum(length(changed)) OVER (ORDER BY revision DESC) - length(changed) AS newer FROM cells_log WHERE name = store
			) sizes WHERE revision <= head_revision - 1000 OR newer >= 64 << 20);
	END IF;
	PERFORM pg_notify(channel, head_revision::text);
END
$$;
