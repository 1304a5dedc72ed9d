-- termdb's functions for PostgreSQL. Migration 0005 runs this file, in the schema of termdb's tables.
--
-- The functions only calculate: they read no table, write nothing, and run with the caller's rights.
-- The two named termdb_base_ are private, and do the work of the others. Each public one keeps the
-- search_path that it was created with, so that callers need not have termdb's schema on theirs.
--
-- This file is ASCII, so that it suits a database of any encoding.


-- Read a configuration. This reads some of the spellings that termdb reads in Python, and gives
-- them the same meaning.
CREATE FUNCTION termdb_base_parse(
    configuration text,
    OUT subshells integer[],  -- 10 n + l for each subshell, where n is 0 if it is not written
    OUT occupations integer[],
    OUT ls integer[],  -- l for each open subshell
    OUT actives integer[],  -- its electrons or its holes, whichever are fewer
    OUT n_electrons integer,
    OUT is_odd boolean,
    OUT n_states numeric
)
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $function$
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
$function$;


-- Count the levels or the terms of some open subshells, which have n_states states together.
--
-- If two_s is NULL, this counts the levels whose 2J is two_m. Otherwise it counts the terms whose 2L
-- is two_m and whose 2S is two_s. With or_more, it also counts all that have larger momenta.
--
-- The levels with J >= M are as many as the states with M_J = M, and likewise for terms. Those
-- states are the coefficients of a polynomial in q, which is a product over the subshells. Here q
-- is a power of ten that is larger than any coefficient. So a polynomial is one NUMERIC, products
-- are exact, and each coefficient is a group of digits.
CREATE FUNCTION termdb_base_count(
    configuration text,  -- only for the message of an error
    ls integer[],
    actives integer[],
    n_states numeric,
    two_m integer,
    two_s integer,
    or_more boolean
) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $function$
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
$function$;


CREATE FUNCTION termdb_canonical(configuration text) RETURNS text
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $function$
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
$function$;
COMMENT ON FUNCTION termdb_canonical(text) IS 'The spelling that termdb''s views use';


CREATE FUNCTION termdb_n_states(configuration text) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $function$
BEGIN
    RETURN (termdb_base_parse(configuration)).n_states;
END
$function$;
COMMENT ON FUNCTION termdb_n_states(text) IS 'The number of states';


CREATE FUNCTION termdb_n_terms(configuration text) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $function$
DECLARE
    parsed record := termdb_base_parse(configuration);
BEGIN
    RETURN termdb_base_count(
        configuration, parsed.ls, parsed.actives, parsed.n_states,
        two_m => 0, two_s => 0, or_more => true);
END
$function$;
COMMENT ON FUNCTION termdb_n_terms(text) IS 'The number of LS terms';


CREATE FUNCTION termdb_n_terms(configuration text, term text) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $function$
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
$function$;
COMMENT ON FUNCTION termdb_n_terms(text, text) IS 'How often a term such as 4F occurs';


CREATE FUNCTION termdb_n_levels(configuration text) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $function$
DECLARE
    parsed record := termdb_base_parse(configuration);
BEGIN
    RETURN termdb_base_count(
        configuration, parsed.ls, parsed.actives, parsed.n_states,
        two_m => 0, two_s => NULL, or_more => true);
END
$function$;
COMMENT ON FUNCTION termdb_n_levels(text) IS 'The number of levels';


-- PostgreSQL converts every other type of number to double precision, which holds halves exactly.
CREATE FUNCTION termdb_n_levels(configuration text, j double precision) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $function$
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
$function$;
COMMENT ON FUNCTION termdb_n_levels(text, double precision) IS 'The number of levels with this J';


CREATE FUNCTION termdb_n_levels(configuration text, j text) RETURNS numeric
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $function$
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
$function$;
COMMENT ON FUNCTION termdb_n_levels(text, text) IS 'The number of levels with a J such as 3/2';


CREATE FUNCTION termdb_n_lines(a text, b text, multipole text DEFAULT 'E1') RETURNS numeric
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE SET search_path FROM CURRENT AS $function$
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
$function$;
COMMENT ON FUNCTION termdb_n_lines(text, text, text) IS
    'The number of lines between two configurations, or within one';
