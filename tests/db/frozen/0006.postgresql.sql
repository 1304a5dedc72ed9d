-- A database of schema 0006. Never edit it: every later version must upgrade and read it.
CREATE FUNCTION public.termdb_base_count(configuration text, ls integer[], actives integer[], n_states numeric, two_m integer, two_s integer, or_more boolean) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
DECLARE
    width CONSTANT integer := length(n_states::text);
    q CONSTANT numeric := '1e' || width;
    one CONSTANT text := lpad('1', width, '0');
    l integer;
    active integer;
    all_active integer := 0;
    placed integer := 0;  -- the electrons whose spins have been counted
    centre integer := 0;  -- the power of q at which M_L is 0
    wanted_down integer;  -- the number of spins down at which M_S is S
    lowest_down integer;  -- one fewer, if the terms of larger S must be subtracted
    wanted_power integer;
    q_to_orbitals numeric;
    q_to_k numeric;
    one_spin numeric[];  -- [k] is the polynomial of k electrons of one spin in a subshell
    factors numeric[];  -- [k] is the polynomial of that subshell with k spins down
    products numeric[];  -- [k] is the polynomial of the subshells so far with k spins down
    total numeric;
    polynomial numeric := 1;
    digits text COLLATE "C";
    start integer;
BEGIN
    FOR place IN 1 .. cardinality(ls) LOOP
        all_active := all_active + actives[place];
        centre := centre + actives[place] * ls[place];
    END LOOP;
    -- Momenta are half-integers if the number of electrons is odd, and else integers.
    IF NOT or_more AND (all_active + coalesce(two_s, two_m)) % 2 = 1 THEN
        RETURN 0;
    END IF;
    IF (2 * centre + all_active + 1) * width > 131072 THEN
        RAISE program_limit_exceeded USING MESSAGE = format(
            '%L is too large to count in PostgreSQL, whose numbers end at 131,072 digits: use '
            'termdb''s command line or Python', left(configuration, 100));
    END IF;
    -- The polynomial is symmetric, and is read at -M. The shift halves and rounds down.
    IF two_s IS NULL THEN
        wanted_power := centre + ((all_active - two_m) >> 1);
    ELSE
        wanted_power := centre - two_m / 2;
        wanted_down := (all_active - two_s) >> 1;
        lowest_down := CASE WHEN or_more THEN wanted_down ELSE wanted_down - 1 END;
        -- The spins of electrons that are alone in their subshells give binomial coefficients.
        placed := cardinality(array_positions(actives, 1));
        products[0] := 1;
        FOR k IN 1 .. least(placed, wanted_down) LOOP
            products[k] := div(products[k - 1] * (placed - k + 1), k);
        END LOOP;
    END IF;
    -- An electron has the power m + l. For M_J, a spin that is up adds one more.
    FOR place IN 1 .. cardinality(ls) LOOP
        l := ls[place];
        active := actives[place];
        IF active = 1 THEN
            total := repeat(one, 2 * l + 1);
            IF two_s IS NULL THEN
                total := total * (q + 1);
            END IF;
            polynomial := polynomial * total;
            CONTINUE;
        END IF;
        -- These are Gaussian binomials, times q^(k(k-1)/2).
        q_to_orbitals := '1e' || (2 * l + 1) * width;
        q_to_k := 1;
        one_spin[0] := 1;
        FOR k IN 1 .. active LOOP
            one_spin[k] := div(one_spin[k - 1] * (q_to_orbitals - q_to_k), q_to_k * q - 1);
            q_to_k := q_to_k * q;
        END LOOP;
        IF two_s IS NULL THEN
            total := 0;
            FOR k IN 0 .. active LOOP
                total := total * q + one_spin[k] * one_spin[active - k];
            END LOOP;
            polynomial := polynomial * total;
            CONTINUE;
        END IF;
        FOR k IN 0 .. active LOOP
            factors[k] := one_spin[k] * one_spin[active - k];
        END LOOP;
        -- Keep only the numbers of spins down that can still end at one of the two that are read.
        placed := placed + active;
        FOR down IN REVERSE least(placed, wanted_down)
            .. greatest(0, lowest_down - (all_active - placed))
        LOOP
            total := 0;
            FOR k IN greatest(0, down - placed + active) .. least(active, down) LOOP
                total := total + products[down - k] * factors[k];
            END LOOP;
            products[down] := total;
        END LOOP;
    END LOOP;
    IF two_s IS NOT NULL THEN
        total := coalesce(products[wanted_down], 0);
        IF NOT or_more THEN
            total := total - coalesce(products[lowest_down], 0);
        END IF;
        polynomial := polynomial * total;
    END IF;
    -- The lowest power is at the right. Beyond either end, substr gives no digits.
    digits := polynomial;
    start := length(digits) - (wanted_power + 1) * width + 1;
    total := '0' || substr(digits, start, width);
    IF or_more THEN
        RETURN total;
    END IF;
    RETURN total - ('0' || substr(digits, start + width, width))::numeric;
END
$$;
CREATE FUNCTION public.termdb_base_guard_author() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    history text := quote_ident(TG_TABLE_SCHEMA) || '.termdb_base_history';
    allowed boolean := false;
BEGIN
    IF pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN
        RETURN NEW;
    END IF;
    
    allowed := NEW.added_by = session_user
        AND NEW.added_at BETWEEN date_trunc('second', now()) AND clock_timestamp();
    IF allowed THEN
        RETURN NEW;
    END IF;
    RAISE insufficient_privilege USING MESSAGE = 'a level list is stored under the present time and the name of the role that stores it';
END
$$;
CREATE FUNCTION public.termdb_base_guard_list() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    history text := quote_ident(TG_TABLE_SCHEMA) || '.termdb_base_history';
    allowed boolean := false;
BEGIN
    IF pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN
        RETURN NEW;
    END IF;
    
    IF TG_OP <> 'TRUNCATE' THEN
        EXECUTE 'SELECT NOT EXISTS (SELECT source, ion FROM changed EXCEPT SELECT source, ion FROM '
            || history || ' WHERE (source, ion) IN (SELECT source, ion FROM changed)
                AND changed_by = session_user AND changed_at >= date_trunc(''second'', now())
                AND xmin::text::bigint = mod(txid_current(), 4294967296))'
            INTO allowed;
    END IF;
    IF allowed THEN
        RETURN NEW;
    END IF;
    RAISE insufficient_privilege USING MESSAGE = 'a level list can change only together with a new version in its history';
END
$$;
CREATE FUNCTION public.termdb_base_guard_original() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    history text := quote_ident(TG_TABLE_SCHEMA) || '.termdb_base_history';
    allowed boolean := false;
BEGIN
    IF pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN
        RETURN NEW;
    END IF;
    allowed := NEW.sha256 = encode(sha256(NEW.content), 'hex');
    IF allowed THEN
        RETURN NEW;
    END IF;
    RAISE insufficient_privilege USING MESSAGE = 'a file is stored under the SHA-256 of its content';
END
$$;
CREATE FUNCTION public.termdb_base_guard_past() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    history text := quote_ident(TG_TABLE_SCHEMA) || '.termdb_base_history';
    allowed boolean := false;
BEGIN
    IF pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN
        RETURN NEW;
    END IF;
    
    IF allowed THEN
        RETURN NEW;
    END IF;
    RAISE insufficient_privilege USING MESSAGE = 'only the owner can change or delete the history and the files of level lists';
END
$$;
CREATE FUNCTION public.termdb_base_guard_version() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    history text := quote_ident(TG_TABLE_SCHEMA) || '.termdb_base_history';
    allowed boolean := false;
BEGIN
    IF pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN
        RETURN NEW;
    END IF;
    
    EXECUTE 'SELECT $3 = coalesce(max(version), 0) + 1 FROM ' || history
        || ' WHERE source = $1 AND ion = $2'
        INTO allowed USING NEW.source, NEW.ion, NEW.version;
    allowed := allowed AND NEW.changed_by = session_user
        AND NEW.changed_at BETWEEN date_trunc('second', now()) AND clock_timestamp()
        AND NEW.action IN ('loaded', 'replaced', 'removed', 'restored');
    IF allowed THEN
        RETURN NEW;
    END IF;
    RAISE insufficient_privilege USING MESSAGE = 'a new version of a level list has the next number, the present time, and the name of the role that adds it';
END
$_$;
CREATE FUNCTION public.termdb_base_parse(configuration text, OUT subshells integer[], OUT occupations integer[], OUT ls integer[], OUT actives integer[], OUT n_electrons integer, OUT is_odd boolean, OUT n_states numeric) RETURNS record
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $_$
DECLARE
    -- The collation "C" keeps the caller's language out of the rules for letters and their case.
    one_word CONSTANT text COLLATE "C" :=
        '(?:[1-9][0-9]{0,2}|1000)?[spdfghiklm](?:0|[1-9][0-9]?)?';
    written text COLLATE "C" := translate(configuration, E'\t\r\n', '   ');
    plain text COLLATE "C" := written;
    core text COLLATE "C";
    word text COLLATE "C";
    from_letter text COLLATE "C";
    problem text;
    n integer;
    l integer;
    occupation integer;
    words text[] COLLATE "C";
    after_parent integer := 1;  -- the place in subshells of the first one after the last parent
    earlier integer;
    active integer;
    all_active integer := 0;
    l_max integer := 0;
    ways bigint;
BEGIN
    IF length(configuration) > 5000 THEN
        RAISE program_limit_exceeded USING MESSAGE = format(
            '%L... is past the limit of 5,000 characters', left(configuration, 20));
    END IF;
    -- Below, | stands for a parent term, and @ for a core.
    IF plain ~ '[|@]' THEN
        problem := '| and @ have no meaning in a configuration';
    END IF;
    -- The degree sign of an odd parent is found by its bytes in UTF-8.
    IF strpos(plain, '(') > 0 THEN
        plain := replace(encode(convert_to(plain, 'UTF8'), 'escape'), $$\302\260$$, '*');
        plain := regexp_replace(plain, $$(?x)
            \( (?:[A-Za-z]\ ?)?                              # NIST's prefix, as in (a 3P)
            [0-9]{1,2} (?:[A-Z] | \[[0-9]{1,2}/2\])          # the term
            [0-9]? [*o]? \??                                 # its index, parity and doubt
            (?:<[0-9]{1,2}(?:/2)?> | [0-9]{1,2}(?:/2)?)? \)  # its J
            $$, ' | ', 'g');
    END IF;
    -- A core is set aside until the letter case of the other subshells has been checked.
    IF strpos(plain, '[') > 0 THEN
        core := lower(substring(plain FROM $$\[[A-Za-z]{2}\]$$));
        plain := regexp_replace(plain, $$\[[A-Za-z]{2}\]$$, ' @ ');
    END IF;
    -- Without lower case, a subshell can look like something else: the term that ends 3D6.4S 6D,
    -- the parent (2P<3/2>), the X-ray shell K2, or the element S.
    IF plain = upper(plain) THEN
        IF written ~ '^ *[^ a-z]*[.][^ a-z]* +[0-9]*([0-9][A-Z]|[13579][A-Z][0-9]+) *$'
            OR written ~ '[(][0-9]+[A-Z][0-9]*<[0-9]+/2>[)]'
            OR plain ~ '(^|[ .])([KLM]|[A-Z]($|[ .]))'
        THEN
            problem := 'in capitals it has two meanings: write the subshells in lower case';
        END IF;
        plain := lower(plain);
    ELSIF plain <> lower(plain) THEN
        problem := 'it has capitals among lower-case letters: write the subshells in lower case, '
            'and a parent term in brackets';
    END IF;
    IF core IS NOT NULL THEN
        -- Each core is all that stands before its name.
        core := substring(
            '1s2 [he] 2s2 2p6 [ne] 3s2 3p6 [ar] 3d10 4s2 4p6 [kr] 4d10 5s2 [cd] 5p6 [xe] '
            '4f14 5d10 6s2 [hg] 6p6 [rn] 5f14 6d10 7s2 7p6 [og]'
            FROM '^(.*)[[]' || substr(core, 2));
        IF core IS NULL THEN
            problem := 'the cores are [He], [Ne], [Ar], [Kr], [Cd], [Xe], [Hg], [Rn] and [Og]';
        ELSE
            plain := replace(plain, '@', regexp_replace(core, $$\[..\]$$, '', 'g'));
        END IF;
    END IF;
    -- One test of the whole text is faster than a test of each word.
    words := array_remove(string_to_array(replace(plain, '.', ' '), ' '), '');
    plain := array_to_string(words, ' ');
    IF problem IS NULL AND plain !~ ('^' || one_word || '(?: ' || one_word || '| [|])*$') THEN
        SELECT format('%L is not a subshell such as 3d6. ', left(found_word, 40)) INTO problem
        FROM unnest(words) found_word WHERE found_word !~ ('^(?:' || one_word || '|[|])$') LIMIT 1;
        problem := concat(
            problem, 'In PostgreSQL, write subshells from s to m with spaces or dots between them, '
            'a core such as [Ar], and parent terms such as (5D) after a subshell');
    ELSIF problem IS NULL AND plain ~ '(?:^| )[a-z]' AND plain ~ '[0-9][a-z]' THEN
        problem := 'give a principal number to all the subshells or to none';
    END IF;
    subshells := '{}';
    occupations := '{}';
    IF problem IS NULL THEN
        FOREACH word IN ARRAY words LOOP
            IF word = '|' THEN
                after_parent := cardinality(subshells) + 1;
                CONTINUE;
            END IF;
            from_letter := ltrim(word, '0123456789');
            n := '0' || left(word, -length(from_letter));
            l := strpos('spdfghiklm', left(from_letter, 1)) - 1;
            occupation := coalesce(nullif(substr(from_letter, 2), ''), '1');
            -- A subshell may come again after a parent term. Its electrons then move to this word.
            IF n > 0 AND 10 * n + l = ANY (subshells) THEN
                earlier := array_position(subshells, 10 * n + l);
                IF earlier >= after_parent THEN
                    problem := format('%s%s appears twice', n, left(from_letter, 1));
                    EXIT;
                END IF;
                occupation := occupation + occupations[earlier];
                subshells[earlier] := 0;
                occupations[earlier] := 0;
            END IF;
            IF n BETWEEN 1 AND l THEN
                problem := format('%s does not exist: such subshells start at n = %s', word, l + 1);
                EXIT;
            ELSIF occupation > 4 * l + 2 THEN
                problem := format('%s has too many electrons: it holds %s', word, 4 * l + 2);
                EXIT;
            END IF;
            subshells := array_append(subshells, 10 * n + l);
            occupations := array_append(occupations, occupation);
        END LOOP;
    END IF;
    IF problem IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'cannot read the configuration %L: %s', left(configuration, 100), problem);
    END IF;
    ls := '{}';
    actives := '{}';
    n_electrons := 0;
    is_odd := false;
    n_states := 1;
    FOR place IN 1 .. cardinality(subshells) LOOP
        l := subshells[place] % 10;
        occupation := occupations[place];
        n_electrons := n_electrons + occupation;
        active := least(occupation, 4 * l + 2 - occupation);
        CONTINUE WHEN active = 0;
        ls := array_append(ls, l);
        actives := array_append(actives, active);
        is_odd := is_odd <> (l * active % 2 = 1);
        all_active := all_active + active;
        l_max := l_max + active * (4 * l + 2 - active) / 4;
        ways := 4 * l + 2;
        FOR k IN 2 .. active LOOP
            ways := ways * (4 * l + 3 - k) / k;
        END LOOP;
        n_states := n_states * ways;
    END LOOP;
    IF n_states > 1e150 OR (2 * l_max + 1.0) * (all_active + 1) > 1e6 THEN
        RAISE program_limit_exceeded USING MESSAGE = format(
            '%L is past the limit of 10^150 states, or of a million pairs of M_L and M_S',
            left(configuration, 100));
    END IF;
END
$_$;
CREATE FUNCTION public.termdb_canonical(configuration text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    SET search_path TO 'public', 'pg_temp'
    AS $$
DECLARE
    parsed record := termdb_base_parse(configuration);
BEGIN
    RETURN (
        SELECT coalesce(
            string_agg(
                concat(nullif(code / 10, 0), substr('spdfghiklm', code % 10 + 1, 1), occupation),
                ' ' ORDER BY code, occupation DESC),
            '1s0')
        FROM unnest(parsed.subshells, parsed.occupations) AS subshell (code, occupation)
        WHERE occupation > 0);
END
$$;
COMMENT ON FUNCTION public.termdb_canonical(configuration text) IS 'The spelling that termdb''s views use';
CREATE FUNCTION public.termdb_n_levels(configuration text) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    SET search_path TO 'public', 'pg_temp'
    AS $$
DECLARE
    parsed record := termdb_base_parse(configuration);
BEGIN
    RETURN termdb_base_count(
        configuration, parsed.ls, parsed.actives, parsed.n_states,
        two_m => 0, two_s => NULL, or_more => true);
END
$$;
COMMENT ON FUNCTION public.termdb_n_levels(configuration text) IS 'The number of levels';
CREATE FUNCTION public.termdb_n_levels(configuration text, j double precision) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    SET search_path TO 'public', 'pg_temp'
    AS $$
DECLARE
    parsed record := termdb_base_parse(configuration);
BEGIN
    IF j NOT BETWEEN 0 AND 1e6 OR 2 * j <> floor(2 * j) THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'J is %s, not an integer or a half-integer between 0 and a million', j);
    END IF;
    RETURN termdb_base_count(
        configuration, parsed.ls, parsed.actives, parsed.n_states,
        two_m => (2 * j)::integer, two_s => NULL, or_more => false);
END
$$;
COMMENT ON FUNCTION public.termdb_n_levels(configuration text, j double precision) IS 'The number of levels with this J';
CREATE FUNCTION public.termdb_n_levels(configuration text, j text) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    SET search_path TO 'public', 'pg_temp'
    AS $_$
DECLARE
    plain text COLLATE "C" := btrim(j);
BEGIN
    IF plain ~ '^[0-9]{1,9}/2$' THEN
        RETURN termdb_n_levels(configuration, left(plain, -2)::double precision / 2);
    ELSIF plain ~ '^(?:[0-9]{1,9}(?:[.]5?0{0,20})?|[.]5)$' THEN
        RETURN termdb_n_levels(configuration, plain::double precision);
    END IF;
    RAISE invalid_parameter_value USING MESSAGE = format(
        'J is %L, not an integer or a half-integer such as 2, 3/2 or 1.5', left(j, 100));
END
$_$;
COMMENT ON FUNCTION public.termdb_n_levels(configuration text, j text) IS 'The number of levels with a J such as 3/2';
CREATE FUNCTION public.termdb_n_lines(a text, b text, multipole text DEFAULT 'E1'::text) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    SET search_path TO 'public', 'pg_temp'
    AS $_$
DECLARE
    side_a record := termdb_base_parse(a);
    side_b record := termdb_base_parse(b);
    plain text COLLATE "C" := upper(btrim(multipole) COLLATE "C");
    rank integer;
    changes_parity boolean;
    pairs numeric;
BEGIN
    IF plain !~ '^[EM](?:[1-9]|[1-4][0-9]|50)$' THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            '%L is not one multipole up to rank 50, such as E1 or M2', left(multipole, 100));
    ELSIF side_a.n_electrons <> side_b.n_electrons THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            'a line joins configurations with equal numbers of electrons, but %L has %s and %L has '
            '%s: write the closed subshells in both or in neither',
            left(a, 100), side_a.n_electrons, left(b, 100), side_b.n_electrons);
    END IF;
    -- Ek has the parity (-1)^k, and Mk has the opposite one.
    rank := substr(plain, 2);
    changes_parity := (rank % 2 = 1) = (left(plain, 1) = 'E');
    IF changes_parity <> (side_a.is_odd <> side_b.is_odd) THEN
        RETURN 0;
    END IF;
    -- Two levels obey the triangle rule if they can couple to J = k. So the pairs are as many as
    -- the levels with J = k of both sides' subshells together.
    pairs := termdb_base_count(
        a || ' - ' || b, side_a.ls || side_b.ls, side_a.actives || side_b.actives,
        side_a.n_states * side_b.n_states, two_m => 2 * rank, two_s => NULL, or_more => false);
    IF changes_parity OR termdb_canonical(a) COLLATE "C" <> termdb_canonical(b) COLLATE "C" THEN
        RETURN pairs;
    END IF;
    -- Within one configuration, each line is there twice, and a level with 2J >= k pairs with itself.
    pairs := pairs - termdb_base_count(
        a, side_a.ls, side_a.actives, side_a.n_states,
        two_m => rank, two_s => NULL, or_more => true);
    RETURN div(pairs, 2);
END
$_$;
COMMENT ON FUNCTION public.termdb_n_lines(a text, b text, multipole text) IS 'The number of lines between two configurations, or within one';
CREATE FUNCTION public.termdb_n_states(configuration text) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    SET search_path TO 'public', 'pg_temp'
    AS $$
BEGIN
    RETURN (termdb_base_parse(configuration)).n_states;
END
$$;
COMMENT ON FUNCTION public.termdb_n_states(configuration text) IS 'The number of states';
CREATE FUNCTION public.termdb_n_terms(configuration text) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    SET search_path TO 'public', 'pg_temp'
    AS $$
DECLARE
    parsed record := termdb_base_parse(configuration);
BEGIN
    RETURN termdb_base_count(
        configuration, parsed.ls, parsed.actives, parsed.n_states,
        two_m => 0, two_s => 0, or_more => true);
END
$$;
COMMENT ON FUNCTION public.termdb_n_terms(configuration text) IS 'The number of LS terms';
CREATE FUNCTION public.termdb_n_terms(configuration text, term text) RETURNS numeric
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    SET search_path TO 'public', 'pg_temp'
    AS $_$
DECLARE
    letters CONSTANT text COLLATE "C" := 'spdfghiklmnoqrtuvwxyz';
    parsed record := termdb_base_parse(configuration);
    plain text COLLATE "C" := replace(
        encode(convert_to(btrim(term), 'UTF8'), 'escape'), $$\302\260$$, '*');  -- the degree sign
    symbol text COLLATE "C" := ltrim(plain, '0123456789');
    multiplicity integer;
    l integer;
BEGIN
    IF plain !~ '^[1-9][0-9]{0,5}(?:[A-IK-Za-ik-z]|[[][0-9]{1,6}[]])[*o]?$' THEN
        RAISE invalid_parameter_value USING MESSAGE = format(
            '%L is not an LS term: write 2S+1 and then L, as in 4F', left(term, 100));
    END IF;
    multiplicity := left(plain, -length(symbol));
    IF left(symbol, 1) = '[' THEN
        l := btrim(symbol, '[]*o');
    ELSE
        l := strpos(letters, lower(left(symbol, 1))) - 1;
    END IF;
    -- A term that is marked as odd occurs only in an odd configuration.
    IF right(substr(symbol, 2), 1) IN ('*', 'o') AND NOT parsed.is_odd THEN
        RETURN 0;
    END IF;
    RETURN termdb_base_count(
        configuration, parsed.ls, parsed.actives, parsed.n_states,
        two_m => 2 * l, two_s => multiplicity - 1, or_more => false);
END
$_$;
COMMENT ON FUNCTION public.termdb_n_terms(configuration text, term text) IS 'How often a term such as 4F occurs';
CREATE TABLE public.termdb_alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.termdb_base_arrays (
    a_id integer NOT NULL,
    multipole text NOT NULL,
    b_id integer NOT NULL,
    n_lines numeric NOT NULL,
    n_multiplets numeric NOT NULL,
    estimate double precision NOT NULL
);
CREATE TABLE public.termdb_base_configurations (
    id integer NOT NULL,
    configuration text NOT NULL COLLATE pg_catalog."C",
    open_subshells text NOT NULL,
    n_electrons integer NOT NULL,
    parity text NOT NULL,
    pattern_id integer NOT NULL
);
CREATE VIEW public.termdb_arrays AS
 SELECT a.configuration AS configuration_a,
    b.configuration AS configuration_b,
    v.multipole,
    v.n_lines,
    v.n_multiplets,
    v.estimate
   FROM ((public.termdb_base_arrays v
     JOIN public.termdb_base_configurations a ON ((a.id = v.a_id)))
     JOIN public.termdb_base_configurations b ON ((b.id = v.b_id)));
ALTER TABLE public.termdb_base_configurations ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.termdb_base_configurations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.termdb_base_cumulants (
    pattern_id integer NOT NULL,
    order_l integer NOT NULL,
    order_s integer NOT NULL,
    value double precision,
    exact text NOT NULL
);
CREATE TABLE public.termdb_base_history (
    source text NOT NULL COLLATE pg_catalog."C",
    ion text NOT NULL COLLATE pg_catalog."C",
    version integer NOT NULL,
    action text NOT NULL,
    n_levels integer NOT NULL,
    file text,
    sha256 text COLLATE pg_catalog."C",
    options text,
    digest text,
    message text,
    changed_by text NOT NULL,
    changed_at timestamp with time zone NOT NULL,
    seal text NOT NULL,
    snapshot bytea
);
CREATE TABLE public.termdb_base_ions (
    ion text NOT NULL COLLATE pg_catalog."C",
    atomic_number integer NOT NULL,
    charge integer NOT NULL,
    configuration_id integer NOT NULL,
    ground_level text
);
CREATE TABLE public.termdb_base_levels (
    pattern_id integer NOT NULL,
    two_j integer NOT NULL,
    n_levels numeric NOT NULL
);
CREATE TABLE public.termdb_base_members (
    collection text NOT NULL COLLATE pg_catalog."C",
    configuration_id integer NOT NULL,
    added_by text NOT NULL,
    added_at timestamp with time zone NOT NULL
);
CREATE TABLE public.termdb_base_observed (
    source text NOT NULL COLLATE pg_catalog."C",
    ion text NOT NULL COLLATE pg_catalog."C",
    number integer NOT NULL,
    line integer NOT NULL,
    configuration_id integer,
    parentage text,
    term text,
    two_j integer,
    energy double precision,
    energy_text text,
    unit text,
    uncertainty_text text,
    standard_parentage text,
    standard_term text,
    parity text,
    energy_cm double precision,
    uncertainty_cm double precision,
    origin text,
    unknown_offset text,
    doubtful integer,
    extra text
);
CREATE TABLE public.termdb_base_originals (
    sha256 text NOT NULL COLLATE pg_catalog."C",
    content bytea NOT NULL
);
CREATE TABLE public.termdb_base_partners (
    a_id integer NOT NULL,
    multipole text NOT NULL,
    b_ids text NOT NULL
);
CREATE TABLE public.termdb_base_patterns (
    id integer NOT NULL,
    pattern text NOT NULL COLLATE pg_catalog."C",
    n_states numeric NOT NULL,
    n_terms numeric NOT NULL,
    n_levels numeric NOT NULL,
    hund_term text NOT NULL,
    kappa2_j double precision NOT NULL,
    kappa4_j double precision NOT NULL,
    kappa6_j double precision NOT NULL,
    cumulant_order integer NOT NULL
);
ALTER TABLE public.termdb_base_patterns ALTER COLUMN id ADD GENERATED BY DEFAULT AS IDENTITY (
    SEQUENCE NAME public.termdb_base_patterns_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.termdb_base_projections (
    pattern_id integer NOT NULL,
    two_ms integer NOT NULL,
    ml integer NOT NULL,
    n_states numeric NOT NULL
);
CREATE TABLE public.termdb_base_sources (
    source text NOT NULL COLLATE pg_catalog."C",
    ion text NOT NULL COLLATE pg_catalog."C",
    n_levels integer NOT NULL,
    digest text NOT NULL,
    file text NOT NULL,
    added_by text NOT NULL,
    added_at timestamp with time zone NOT NULL
);
CREATE TABLE public.termdb_base_terms (
    pattern_id integer NOT NULL,
    two_s integer NOT NULL,
    l integer NOT NULL,
    n_terms numeric NOT NULL
);
CREATE VIEW public.termdb_blocks AS
 SELECT g.collection,
    g.n_electrons,
    g.parity,
    ((v.two_j)::double precision / (2)::double precision) AS j,
    sum(((g.members)::numeric * v.n_levels)) AS n_levels
   FROM (( SELECT m.collection,
            c.n_electrons,
            c.parity,
            c.pattern_id,
            count(*) AS members
           FROM (public.termdb_base_members m
             JOIN public.termdb_base_configurations c ON ((c.id = m.configuration_id)))
          GROUP BY m.collection, c.n_electrons, c.parity, c.pattern_id) g
     JOIN public.termdb_base_levels v ON ((v.pattern_id = g.pattern_id)))
  GROUP BY g.collection, g.n_electrons, g.parity, v.two_j;
CREATE VIEW public.termdb_collections AS
 SELECT m.collection,
    c.configuration,
    m.added_by,
    m.added_at
   FROM (public.termdb_base_members m
     JOIN public.termdb_base_configurations c ON ((c.id = m.configuration_id)));
CREATE VIEW public.termdb_configurations AS
 SELECT c.configuration,
    c.open_subshells,
    c.n_electrons,
    c.parity,
    p.n_states,
    p.n_terms,
    p.n_levels,
    p.hund_term,
    p.kappa2_j,
    p.kappa4_j,
    p.kappa6_j
   FROM (public.termdb_base_configurations c
     JOIN public.termdb_base_patterns p ON ((p.id = c.pattern_id)));
CREATE VIEW public.termdb_coverage AS
 SELECT u.source,
    u.ion,
    c.configuration,
    ((u.two_j)::double precision / (2)::double precision) AS j,
    sum(u.n_found) AS n_found,
    max(u.n_levels) AS n_levels
   FROM (( SELECT termdb_base_observed.source,
            termdb_base_observed.ion,
            termdb_base_observed.configuration_id,
            termdb_base_observed.two_j,
            1 AS n_found,
            (0)::numeric AS n_levels
           FROM public.termdb_base_observed
          WHERE (termdb_base_observed.two_j IS NOT NULL)
        UNION ALL
         SELECT d.source,
            d.ion,
            d.configuration_id,
            v.two_j,
            0,
            v.n_levels
           FROM ((( SELECT DISTINCT termdb_base_observed.source,
                    termdb_base_observed.ion,
                    termdb_base_observed.configuration_id
                   FROM public.termdb_base_observed) d
             JOIN public.termdb_base_configurations k ON ((k.id = d.configuration_id)))
             JOIN public.termdb_base_levels v ON ((v.pattern_id = k.pattern_id)))) u
     JOIN public.termdb_base_configurations c ON ((c.id = u.configuration_id)))
  GROUP BY u.source, u.ion, c.configuration, u.two_j;
CREATE VIEW public.termdb_cumulants AS
 SELECT c.configuration,
    v.order_l,
    v.order_s,
    v.value,
    v.exact
   FROM (public.termdb_base_configurations c
     JOIN public.termdb_base_cumulants v ON ((v.pattern_id = c.pattern_id)));
CREATE VIEW public.termdb_energies AS
 SELECT o.source,
    o.ion,
    o.line,
    c.configuration,
    o.standard_parentage AS parentage,
    o.standard_term AS term,
    ((o.two_j)::double precision / (2)::double precision) AS j,
    o.parity,
    o.energy_cm,
    o.uncertainty_cm,
    o.origin,
    o.unknown_offset,
    o.doubtful,
    o.extra
   FROM (public.termdb_base_observed o
     LEFT JOIN public.termdb_base_configurations c ON ((c.id = o.configuration_id)));
CREATE VIEW public.termdb_history AS
 SELECT termdb_base_history.source,
    termdb_base_history.ion,
    termdb_base_history.version,
    termdb_base_history.action,
    termdb_base_history.n_levels,
    termdb_base_history.file,
    termdb_base_history.sha256,
    termdb_base_history.message,
    termdb_base_history.changed_by,
    termdb_base_history.changed_at
   FROM public.termdb_base_history;
CREATE VIEW public.termdb_ions AS
 SELECT i.ion,
    i.atomic_number,
    i.charge,
    c.configuration,
    i.ground_level
   FROM (public.termdb_base_ions i
     JOIN public.termdb_base_configurations c ON ((c.id = i.configuration_id)));
CREATE VIEW public.termdb_levels AS
 SELECT c.configuration,
    ((v.two_j)::double precision / (2)::double precision) AS j,
    v.n_levels
   FROM (public.termdb_base_configurations c
     JOIN public.termdb_base_levels v ON ((v.pattern_id = c.pattern_id)));
CREATE VIEW public.termdb_models AS
 SELECT t.collection,
    t.n_electrons,
    t.n_configurations,
    t.n_states,
    t.n_terms,
    t.n_levels,
    e.n_lines
   FROM (( SELECT g.collection,
            g.n_electrons,
            sum(g.members) AS n_configurations,
            sum(((g.members)::numeric * p.n_states)) AS n_states,
            sum(((g.members)::numeric * p.n_terms)) AS n_terms,
            sum(((g.members)::numeric * p.n_levels)) AS n_levels
           FROM (( SELECT m.collection,
                    c.n_electrons,
                    c.parity,
                    c.pattern_id,
                    count(*) AS members
                   FROM (public.termdb_base_members m
                     JOIN public.termdb_base_configurations c ON ((c.id = m.configuration_id)))
                  GROUP BY m.collection, c.n_electrons, c.parity, c.pattern_id) g
             JOIN public.termdb_base_patterns p ON ((p.id = g.pattern_id)))
          GROUP BY g.collection, g.n_electrons) t
     JOIN ( SELECT by_j.collection,
            by_j.n_electrons,
            sum(by_j.n_lines) AS n_lines
           FROM ( SELECT b.collection,
                    b.n_electrons,
                        CASE
                            WHEN ((sum(
                            CASE
                                WHEN ((b.parity = 'even'::text) AND (d.step = 0)) THEN b.n_levels
                                ELSE (0)::numeric
                            END) > (0)::numeric) AND (sum(
                            CASE
                                WHEN ((b.parity = 'odd'::text) AND ((((2)::double precision * b.j) + (d.step)::double precision) >= (1)::double precision)) THEN b.n_levels
                                ELSE (0)::numeric
                            END) > (0)::numeric)) THEN (sum(
                            CASE
                                WHEN ((b.parity = 'even'::text) AND (d.step = 0)) THEN b.n_levels
                                ELSE (0)::numeric
                            END) * sum(
                            CASE
                                WHEN ((b.parity = 'odd'::text) AND ((((2)::double precision * b.j) + (d.step)::double precision) >= (1)::double precision)) THEN b.n_levels
                                ELSE (0)::numeric
                            END))
                            ELSE (0)::numeric
                        END AS n_lines
                   FROM (public.termdb_blocks b
                     CROSS JOIN ( SELECT 0 AS step
                        UNION ALL
                         SELECT '-1'::integer AS int4
                        UNION ALL
                         SELECT 1) d)
                  GROUP BY b.collection, b.n_electrons, (b.j + (d.step)::double precision)) by_j
          GROUP BY by_j.collection, by_j.n_electrons) e ON (((e.collection = t.collection) AND (e.n_electrons = t.n_electrons))));
CREATE VIEW public.termdb_observed AS
 SELECT o.source,
    o.ion,
    o.line,
    c.configuration,
    o.parentage,
    o.term,
    ((o.two_j)::double precision / (2)::double precision) AS j,
    o.energy,
    o.energy_text,
    o.unit
   FROM (public.termdb_base_observed o
     LEFT JOIN public.termdb_base_configurations c ON ((c.id = o.configuration_id)));
CREATE VIEW public.termdb_projections AS
 SELECT c.configuration,
    (v.ml * a.sign) AS ml,
    (((v.two_ms * b.sign))::double precision / (2)::double precision) AS ms,
    v.n_states
   FROM (((public.termdb_base_configurations c
     JOIN public.termdb_base_projections v ON ((v.pattern_id = c.pattern_id)))
     CROSS JOIN ( SELECT 1 AS sign
        UNION ALL
         SELECT '-1'::integer AS int4) a)
     CROSS JOIN ( SELECT 1 AS sign
        UNION ALL
         SELECT '-1'::integer AS int4) b)
  WHERE (((v.ml > 0) OR (a.sign = 1)) AND ((v.two_ms > 0) OR (b.sign = 1)));
CREATE VIEW public.termdb_sources AS
 SELECT termdb_base_sources.source,
    termdb_base_sources.ion,
    termdb_base_sources.n_levels,
    termdb_base_sources.added_by,
    termdb_base_sources.added_at
   FROM public.termdb_base_sources;
CREATE VIEW public.termdb_terms AS
 SELECT c.configuration,
    (((v.two_s + 1))::text ||
        CASE
            WHEN (v.l <= 20) THEN substr('SPDFGHIKLMNOQRTUVWXYZ'::text, (v.l + 1), 1)
            ELSE (('['::text || (v.l)::text) || ']'::text)
        END) AS term,
    v.l,
    ((v.two_s)::double precision / (2)::double precision) AS s,
    (v.two_s + 1) AS multiplicity,
    v.n_terms
   FROM (public.termdb_base_configurations c
     JOIN public.termdb_base_terms v ON ((v.pattern_id = c.pattern_id)));
INSERT INTO public.termdb_alembic_version VALUES ('0006');
INSERT INTO public.termdb_base_arrays VALUES (3, 'E1', 2, 2, 1, 1.9990500629888301);
INSERT INTO public.termdb_base_configurations VALUES (1, '2p2', '2p2', 2, 'even', 1);
INSERT INTO public.termdb_base_configurations VALUES (2, '1s2 2p1', '2p1', 3, 'odd', 2);
INSERT INTO public.termdb_base_configurations VALUES (3, '1s2 2s1', '2s1', 3, 'even', 3);
INSERT INTO public.termdb_base_configurations VALUES (4, 's1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1', 's1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1', 64, 'even', 4);
INSERT INTO public.termdb_base_cumulants VALUES (1, 2, 0, 1.0666666666666667, '16/15');
INSERT INTO public.termdb_base_cumulants VALUES (1, 0, 2, 0.4, '2/5');
INSERT INTO public.termdb_base_cumulants VALUES (1, 4, 0, -0.7466666666666667, '-56/75');
INSERT INTO public.termdb_base_cumulants VALUES (1, 2, 2, -0.16, '-4/25');
INSERT INTO public.termdb_base_cumulants VALUES (1, 0, 4, -0.08, '-2/25');
INSERT INTO public.termdb_base_cumulants VALUES (1, 6, 0, 2.8088888888888888, '632/225');
INSERT INTO public.termdb_base_cumulants VALUES (1, 4, 2, 0.224, '28/125');
INSERT INTO public.termdb_base_cumulants VALUES (1, 2, 4, 0.224, '28/125');
INSERT INTO public.termdb_base_cumulants VALUES (1, 0, 6, -0.08, '-2/25');
INSERT INTO public.termdb_base_cumulants VALUES (1, 8, 0, -26.261333333333333, '-9848/375');
INSERT INTO public.termdb_base_cumulants VALUES (1, 6, 2, -0.544, '-68/125');
INSERT INTO public.termdb_base_cumulants VALUES (1, 4, 4, -0.7744, '-484/625');
INSERT INTO public.termdb_base_cumulants VALUES (1, 2, 6, -0.544, '-68/125');
INSERT INTO public.termdb_base_cumulants VALUES (1, 0, 8, 1.072, '134/125');
INSERT INTO public.termdb_base_cumulants VALUES (1, 10, 0, 437.5765333333333, '820456/1875');
INSERT INTO public.termdb_base_cumulants VALUES (1, 8, 2, 1.4528, '908/625');
INSERT INTO public.termdb_base_cumulants VALUES (1, 6, 4, 3.9872, '2492/625');
INSERT INTO public.termdb_base_cumulants VALUES (1, 4, 6, 3.9872, '2492/625');
INSERT INTO public.termdb_base_cumulants VALUES (1, 2, 8, 1.4528, '908/625');
INSERT INTO public.termdb_base_cumulants VALUES (1, 0, 10, -9.7568, '-6098/625');
INSERT INTO public.termdb_base_cumulants VALUES (2, 2, 0, 0.6666666666666666, '2/3');
INSERT INTO public.termdb_base_cumulants VALUES (2, 0, 2, 0.25, '1/4');
INSERT INTO public.termdb_base_cumulants VALUES (2, 4, 0, -0.6666666666666666, '-2/3');
INSERT INTO public.termdb_base_cumulants VALUES (2, 2, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (2, 0, 4, -0.125, '-1/8');
INSERT INTO public.termdb_base_cumulants VALUES (2, 6, 0, 2.888888888888889, '26/9');
INSERT INTO public.termdb_base_cumulants VALUES (2, 4, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (2, 2, 4, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (2, 0, 6, 0.25, '1/4');
INSERT INTO public.termdb_base_cumulants VALUES (2, 8, 0, -27.333333333333332, '-82/3');
INSERT INTO public.termdb_base_cumulants VALUES (2, 6, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (2, 4, 4, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (2, 2, 6, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (2, 0, 8, -1.0625, '-17/16');
INSERT INTO public.termdb_base_cumulants VALUES (3, 2, 0, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 0, 2, 0.25, '1/4');
INSERT INTO public.termdb_base_cumulants VALUES (3, 4, 0, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 2, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 0, 4, -0.125, '-1/8');
INSERT INTO public.termdb_base_cumulants VALUES (3, 6, 0, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 4, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 2, 4, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 0, 6, 0.25, '1/4');
INSERT INTO public.termdb_base_cumulants VALUES (3, 8, 0, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 6, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 4, 4, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 2, 6, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (3, 0, 8, -1.0625, '-17/16');
INSERT INTO public.termdb_base_cumulants VALUES (4, 2, 0, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 0, 2, 16, '16');
INSERT INTO public.termdb_base_cumulants VALUES (4, 4, 0, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 2, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 0, 4, -8, '-8');
INSERT INTO public.termdb_base_cumulants VALUES (4, 6, 0, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 4, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 2, 4, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 0, 6, 16, '16');
INSERT INTO public.termdb_base_cumulants VALUES (4, 8, 0, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 6, 2, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 4, 4, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 2, 6, 0, '0');
INSERT INTO public.termdb_base_cumulants VALUES (4, 0, 8, -68, '-68');
INSERT INTO public.termdb_base_history VALUES ('li_i.csv', 'Li I', 1, 'loaded', 3, '/lab/li_i.csv', NULL, NULL, '53cfa3924c078d56d08e5c2f0a6dd57a68cdded84a8cb508801102378268b352', NULL, 'lab', '2026-12-23 05:54:25+00', '769be2e6fe8e4c9bbca3d40db1dfe5a55493a03cc813b230690e31943548f746', '\x78015d4fcb6ec32010bcf72b2c8e5564017162f7d45fa854a917d7b248bcb648dd25c29087aafe7b59c8c3e96559666667766b366a04b6c8d8d660af076f95d30609d82b0be8d4105907f69b407734ed8e1a40b0c3f9deb50e4e8ebe1ef5e5dd82754aa33bdfb8c929ec94edda07ef1b7a0d09ac7673ef6dccf678774c88b17ad071598f5f688ed89abe9f20e677c66f5cefc7b8e2c959c59aa7ba96614331c94c4e820839c5fa1eaa58643ce701e371e22354f4e3f828627000ca8bca44cf2b8dfffcb26691d5cbd0c6a07d0ada93ab7cfbf49c6f2821f022af8ab20a709dba8624300fbe0c3d1361ba2e3ca278e1cb7c2524afd66555ad7938e8b26607561f804409982d535c3186773ea95679389c85fafa2f7d7e57ea0b2196452ecb82975579759ccbc889ce6ffe000238a9cb');
INSERT INTO public.termdb_base_ions VALUES ('Li I', 3, 0, 3, '2S<1/2>');
INSERT INTO public.termdb_base_levels VALUES (1, 0, 2);
INSERT INTO public.termdb_base_levels VALUES (1, 2, 1);
INSERT INTO public.termdb_base_levels VALUES (1, 4, 2);
INSERT INTO public.termdb_base_levels VALUES (2, 1, 1);
INSERT INTO public.termdb_base_levels VALUES (2, 3, 1);
INSERT INTO public.termdb_base_levels VALUES (3, 1, 1);
INSERT INTO public.termdb_base_levels VALUES (4, 0, 55534064877048198);
INSERT INTO public.termdb_base_levels VALUES (4, 2, 156802065535194912);
INSERT INTO public.termdb_base_levels VALUES (4, 4, 231469715790049632);
INSERT INTO public.termdb_base_levels VALUES (4, 6, 270048001755057904);
INSERT INTO public.termdb_base_levels VALUES (4, 8, 272133314509923216);
INSERT INTO public.termdb_base_levels VALUES (4, 10, 245079125348117984);
INSERT INTO public.termdb_base_levels VALUES (4, 12, 200519284375732896);
INSERT INTO public.termdb_base_levels VALUES (4, 14, 150389463281799672);
INSERT INTO public.termdb_base_levels VALUES (4, 16, 103927677877666440);
INSERT INTO public.termdb_base_levels VALUES (4, 18, 66373979148761760);
INSERT INTO public.termdb_base_levels VALUES (4, 20, 39239451565302240);
INSERT INTO public.termdb_base_levels VALUES (4, 22, 21488271095284560);
INSERT INTO public.termdb_base_levels VALUES (4, 24, 10899847657028400);
INSERT INTO public.termdb_base_levels VALUES (4, 26, 5118189334604640);
INSERT INTO public.termdb_base_levels VALUES (4, 28, 2222318615734560);
INSERT INTO public.termdb_base_levels VALUES (4, 30, 890843238203940);
INSERT INTO public.termdb_base_levels VALUES (4, 32, 329007937216860);
INSERT INTO public.termdb_base_levels VALUES (4, 34, 111663299903904);
INSERT INTO public.termdb_base_levels VALUES (4, 36, 34718841146592);
INSERT INTO public.termdb_base_levels VALUES (4, 38, 9852644109168);
INSERT INTO public.termdb_base_levels VALUES (4, 40, 2540618921232);
INSERT INTO public.termdb_base_levels VALUES (4, 42, 592122567008);
INSERT INTO public.termdb_base_levels VALUES (4, 44, 123932630304);
INSERT INTO public.termdb_base_levels VALUES (4, 46, 23114419144);
INSERT INTO public.termdb_base_levels VALUES (4, 48, 3804949176);
INSERT INTO public.termdb_base_levels VALUES (4, 50, 546241824);
INSERT INTO public.termdb_base_levels VALUES (4, 52, 67349856);
INSERT INTO public.termdb_base_levels VALUES (4, 54, 6989136);
INSERT INTO public.termdb_base_levels VALUES (4, 56, 593712);
INSERT INTO public.termdb_base_levels VALUES (4, 58, 39648);
INSERT INTO public.termdb_base_levels VALUES (4, 60, 1952);
INSERT INTO public.termdb_base_levels VALUES (4, 62, 63);
INSERT INTO public.termdb_base_levels VALUES (4, 64, 1);
INSERT INTO public.termdb_base_members VALUES ('=kept', 1, 'postgres', '2026-12-21 16:13:50+00');
INSERT INTO public.termdb_base_observed VALUES ('li_i.csv', 'Li I', 1, 2, 3, '2s', '2S', 1, 0, '0', 'eV', NULL, '2s', '2S', 'even', 0, NULL, NULL, NULL, 0, '{}');
INSERT INTO public.termdb_base_observed VALUES ('li_i.csv', 'Li I', 2, 3, 2, '2p', '2P°', 3, 1.8478, '[1.8478]', 'eV', NULL, '2p', '2P*', 'odd', 14903.512086788602, NULL, 'derived', NULL, 0, '{}');
INSERT INTO public.termdb_base_observed VALUES ('li_i.csv', 'Li I', 3, 4, NULL, 'nd', NULL, NULL, 5.1, '5.1?', 'eV', NULL, NULL, NULL, NULL, 41134.2740787, NULL, NULL, NULL, 1, '{}');
INSERT INTO public.termdb_base_partners VALUES (3, 'E1', '2');
INSERT INTO public.termdb_base_patterns VALUES (1, 'p2', 15, 3, 5, '3P', 1.4666666666666666, -1.7866666666666666, 9.448888888888888, 10);
INSERT INTO public.termdb_base_patterns VALUES (2, 'p1', 6, 1, 2, '2P', 0.9166666666666666, -0.7916666666666666, 3.138888888888889, 8);
INSERT INTO public.termdb_base_patterns VALUES (3, 's1', 2, 1, 1, '2S', 0.25, -0.125, 0.25, 8);
INSERT INTO public.termdb_base_patterns VALUES (4, 's1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1 s1', 18446744073709551616, 1832624140942590534, 1832624140942590534, '65S', 16, -8, 16, 8);
INSERT INTO public.termdb_base_projections VALUES (1, 0, 0, 3);
INSERT INTO public.termdb_base_projections VALUES (1, 0, 1, 2);
INSERT INTO public.termdb_base_projections VALUES (1, 0, 2, 1);
INSERT INTO public.termdb_base_projections VALUES (1, 2, 0, 1);
INSERT INTO public.termdb_base_projections VALUES (1, 2, 1, 1);
INSERT INTO public.termdb_base_projections VALUES (2, 1, 0, 1);
INSERT INTO public.termdb_base_projections VALUES (2, 1, 1, 1);
INSERT INTO public.termdb_base_projections VALUES (3, 1, 0, 1);
INSERT INTO public.termdb_base_projections VALUES (4, 0, 0, 1832624140942590534);
INSERT INTO public.termdb_base_projections VALUES (4, 2, 0, 1777090076065542336);
INSERT INTO public.termdb_base_projections VALUES (4, 4, 0, 1620288010530347424);
INSERT INTO public.termdb_base_projections VALUES (4, 6, 0, 1388818294740297792);
INSERT INTO public.termdb_base_projections VALUES (4, 8, 0, 1118770292985239888);
INSERT INTO public.termdb_base_projections VALUES (4, 10, 0, 846636978475316672);
INSERT INTO public.termdb_base_projections VALUES (4, 12, 0, 601557853127198688);
INSERT INTO public.termdb_base_projections VALUES (4, 14, 0, 401038568751465792);
INSERT INTO public.termdb_base_projections VALUES (4, 16, 0, 250649105469666120);
INSERT INTO public.termdb_base_projections VALUES (4, 18, 0, 146721427591999680);
INSERT INTO public.termdb_base_projections VALUES (4, 20, 0, 80347448443237920);
INSERT INTO public.termdb_base_projections VALUES (4, 22, 0, 41107996877935680);
INSERT INTO public.termdb_base_projections VALUES (4, 24, 0, 19619725782651120);
INSERT INTO public.termdb_base_projections VALUES (4, 26, 0, 8719878125622720);
INSERT INTO public.termdb_base_projections VALUES (4, 28, 0, 3601688791018080);
INSERT INTO public.termdb_base_projections VALUES (4, 30, 0, 1379370175283520);
INSERT INTO public.termdb_base_projections VALUES (4, 32, 0, 488526937079580);
INSERT INTO public.termdb_base_projections VALUES (4, 34, 0, 159518999862720);
INSERT INTO public.termdb_base_projections VALUES (4, 36, 0, 47855699958816);
INSERT INTO public.termdb_base_projections VALUES (4, 38, 0, 13136858812224);
INSERT INTO public.termdb_base_projections VALUES (4, 40, 0, 3284214703056);
INSERT INTO public.termdb_base_projections VALUES (4, 42, 0, 743595781824);
INSERT INTO public.termdb_base_projections VALUES (4, 44, 0, 151473214816);
INSERT INTO public.termdb_base_projections VALUES (4, 46, 0, 27540584512);
INSERT INTO public.termdb_base_projections VALUES (4, 48, 0, 4426165368);
INSERT INTO public.termdb_base_projections VALUES (4, 50, 0, 621216192);
INSERT INTO public.termdb_base_projections VALUES (4, 52, 0, 74974368);
INSERT INTO public.termdb_base_projections VALUES (4, 54, 0, 7624512);
INSERT INTO public.termdb_base_projections VALUES (4, 56, 0, 635376);
INSERT INTO public.termdb_base_projections VALUES (4, 58, 0, 41664);
INSERT INTO public.termdb_base_projections VALUES (4, 60, 0, 2016);
INSERT INTO public.termdb_base_projections VALUES (4, 62, 0, 64);
INSERT INTO public.termdb_base_projections VALUES (4, 64, 0, 1);
INSERT INTO public.termdb_base_sources VALUES ('li_i.csv', 'Li I', 3, '53cfa3924c078d56d08e5c2f0a6dd57a68cdded84a8cb508801102378268b352', '/lab/li_i.csv', 'lab', '2026-12-23 05:54:25+00');
INSERT INTO public.termdb_base_terms VALUES (1, 0, 0, 1);
INSERT INTO public.termdb_base_terms VALUES (1, 0, 2, 1);
INSERT INTO public.termdb_base_terms VALUES (1, 2, 1, 1);
INSERT INTO public.termdb_base_terms VALUES (2, 1, 1, 1);
INSERT INTO public.termdb_base_terms VALUES (3, 1, 0, 1);
INSERT INTO public.termdb_base_terms VALUES (4, 0, 0, 55534064877048198);
INSERT INTO public.termdb_base_terms VALUES (4, 2, 0, 156802065535194912);
INSERT INTO public.termdb_base_terms VALUES (4, 4, 0, 231469715790049632);
INSERT INTO public.termdb_base_terms VALUES (4, 6, 0, 270048001755057904);
INSERT INTO public.termdb_base_terms VALUES (4, 8, 0, 272133314509923216);
INSERT INTO public.termdb_base_terms VALUES (4, 10, 0, 245079125348117984);
INSERT INTO public.termdb_base_terms VALUES (4, 12, 0, 200519284375732896);
INSERT INTO public.termdb_base_terms VALUES (4, 14, 0, 150389463281799672);
INSERT INTO public.termdb_base_terms VALUES (4, 16, 0, 103927677877666440);
INSERT INTO public.termdb_base_terms VALUES (4, 18, 0, 66373979148761760);
INSERT INTO public.termdb_base_terms VALUES (4, 20, 0, 39239451565302240);
INSERT INTO public.termdb_base_terms VALUES (4, 22, 0, 21488271095284560);
INSERT INTO public.termdb_base_terms VALUES (4, 24, 0, 10899847657028400);
INSERT INTO public.termdb_base_terms VALUES (4, 26, 0, 5118189334604640);
INSERT INTO public.termdb_base_terms VALUES (4, 28, 0, 2222318615734560);
INSERT INTO public.termdb_base_terms VALUES (4, 30, 0, 890843238203940);
INSERT INTO public.termdb_base_terms VALUES (4, 32, 0, 329007937216860);
INSERT INTO public.termdb_base_terms VALUES (4, 34, 0, 111663299903904);
INSERT INTO public.termdb_base_terms VALUES (4, 36, 0, 34718841146592);
INSERT INTO public.termdb_base_terms VALUES (4, 38, 0, 9852644109168);
INSERT INTO public.termdb_base_terms VALUES (4, 40, 0, 2540618921232);
INSERT INTO public.termdb_base_terms VALUES (4, 42, 0, 592122567008);
INSERT INTO public.termdb_base_terms VALUES (4, 44, 0, 123932630304);
INSERT INTO public.termdb_base_terms VALUES (4, 46, 0, 23114419144);
INSERT INTO public.termdb_base_terms VALUES (4, 48, 0, 3804949176);
INSERT INTO public.termdb_base_terms VALUES (4, 50, 0, 546241824);
INSERT INTO public.termdb_base_terms VALUES (4, 52, 0, 67349856);
INSERT INTO public.termdb_base_terms VALUES (4, 54, 0, 6989136);
INSERT INTO public.termdb_base_terms VALUES (4, 56, 0, 593712);
INSERT INTO public.termdb_base_terms VALUES (4, 58, 0, 39648);
INSERT INTO public.termdb_base_terms VALUES (4, 60, 0, 1952);
INSERT INTO public.termdb_base_terms VALUES (4, 62, 0, 63);
INSERT INTO public.termdb_base_terms VALUES (4, 64, 0, 1);
SELECT pg_catalog.setval('public.termdb_base_configurations_id_seq', 5, true);
SELECT pg_catalog.setval('public.termdb_base_patterns_id_seq', 4, true);
ALTER TABLE ONLY public.termdb_alembic_version
    ADD CONSTRAINT termdb_alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.termdb_base_arrays
    ADD CONSTRAINT termdb_base_arrays_pk PRIMARY KEY (a_id, multipole, b_id);
ALTER TABLE ONLY public.termdb_base_configurations
    ADD CONSTRAINT termdb_base_configurations_pk PRIMARY KEY (id);
ALTER TABLE ONLY public.termdb_base_cumulants
    ADD CONSTRAINT termdb_base_cumulants_pk PRIMARY KEY (pattern_id, order_l, order_s);
ALTER TABLE ONLY public.termdb_base_history
    ADD CONSTRAINT termdb_base_history_pk PRIMARY KEY (source, ion, version);
ALTER TABLE ONLY public.termdb_base_ions
    ADD CONSTRAINT termdb_base_ions_pk PRIMARY KEY (ion);
ALTER TABLE ONLY public.termdb_base_levels
    ADD CONSTRAINT termdb_base_levels_pk PRIMARY KEY (pattern_id, two_j);
ALTER TABLE ONLY public.termdb_base_members
    ADD CONSTRAINT termdb_base_members_pk PRIMARY KEY (collection, configuration_id);
ALTER TABLE ONLY public.termdb_base_observed
    ADD CONSTRAINT termdb_base_observed_pk PRIMARY KEY (source, ion, number);
ALTER TABLE ONLY public.termdb_base_originals
    ADD CONSTRAINT termdb_base_originals_pk PRIMARY KEY (sha256);
ALTER TABLE ONLY public.termdb_base_partners
    ADD CONSTRAINT termdb_base_partners_pk PRIMARY KEY (a_id, multipole);
ALTER TABLE ONLY public.termdb_base_patterns
    ADD CONSTRAINT termdb_base_patterns_pk PRIMARY KEY (id);
ALTER TABLE ONLY public.termdb_base_projections
    ADD CONSTRAINT termdb_base_projections_pk PRIMARY KEY (pattern_id, two_ms, ml);
ALTER TABLE ONLY public.termdb_base_sources
    ADD CONSTRAINT termdb_base_sources_pk PRIMARY KEY (source, ion);
ALTER TABLE ONLY public.termdb_base_terms
    ADD CONSTRAINT termdb_base_terms_pk PRIMARY KEY (pattern_id, two_s, l);
CREATE INDEX termdb_base_arrays_b_id_ix ON public.termdb_base_arrays USING btree (b_id);
CREATE UNIQUE INDEX termdb_base_configurations_configuration_ix ON public.termdb_base_configurations USING btree (configuration);
CREATE INDEX termdb_base_configurations_pattern_id_ix ON public.termdb_base_configurations USING btree (pattern_id);
CREATE INDEX termdb_base_ions_configuration_id_ix ON public.termdb_base_ions USING btree (configuration_id);
CREATE INDEX termdb_base_members_configuration_id_ix ON public.termdb_base_members USING btree (configuration_id);
CREATE INDEX termdb_base_observed_configuration_id_ix ON public.termdb_base_observed USING btree (configuration_id);
CREATE UNIQUE INDEX termdb_base_patterns_pattern_ix ON public.termdb_base_patterns USING btree (pattern);
CREATE TRIGGER termdb_author BEFORE INSERT OR UPDATE ON public.termdb_base_sources FOR EACH ROW EXECUTE FUNCTION public.termdb_base_guard_author();
CREATE TRIGGER termdb_delete AFTER DELETE ON public.termdb_base_observed REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_delete AFTER DELETE ON public.termdb_base_sources REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_insert AFTER INSERT ON public.termdb_base_observed REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_insert AFTER INSERT ON public.termdb_base_sources REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_original BEFORE INSERT ON public.termdb_base_originals FOR EACH ROW EXECUTE FUNCTION public.termdb_base_guard_original();
CREATE TRIGGER termdb_past BEFORE DELETE OR UPDATE OR TRUNCATE ON public.termdb_base_history FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_past();
CREATE TRIGGER termdb_past BEFORE DELETE OR UPDATE OR TRUNCATE ON public.termdb_base_originals FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_past();
CREATE TRIGGER termdb_truncate BEFORE TRUNCATE ON public.termdb_base_observed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_truncate BEFORE TRUNCATE ON public.termdb_base_sources FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_update_from AFTER UPDATE ON public.termdb_base_observed REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_update_from AFTER UPDATE ON public.termdb_base_sources REFERENCING OLD TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_update_to AFTER UPDATE ON public.termdb_base_observed REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_update_to AFTER UPDATE ON public.termdb_base_sources REFERENCING NEW TABLE AS changed FOR EACH STATEMENT EXECUTE FUNCTION public.termdb_base_guard_list();
CREATE TRIGGER termdb_version BEFORE INSERT ON public.termdb_base_history FOR EACH ROW EXECUTE FUNCTION public.termdb_base_guard_version();
ALTER TABLE ONLY public.termdb_base_configurations
    ADD CONSTRAINT termdb_base_configurations_pattern_id_fk FOREIGN KEY (pattern_id) REFERENCES public.termdb_base_patterns(id);
ALTER TABLE ONLY public.termdb_base_ions
    ADD CONSTRAINT termdb_base_ions_configuration_id_fk FOREIGN KEY (configuration_id) REFERENCES public.termdb_base_configurations(id);
ALTER TABLE ONLY public.termdb_base_members
    ADD CONSTRAINT termdb_base_members_configuration_id_fk FOREIGN KEY (configuration_id) REFERENCES public.termdb_base_configurations(id);
ALTER TABLE ONLY public.termdb_base_observed
    ADD CONSTRAINT termdb_base_observed_configuration_id_fk FOREIGN KEY (configuration_id) REFERENCES public.termdb_base_configurations(id);
