/* termdb.h: exact numbers of levels and lines of atomic configurations, for C99 and C++.
 * It is part of termdb, under the MIT licence.
 *
 *     const int l[] = {2, 1}, a[] = {4, 0}, b[] = {3, 1};    3d4 and 3d3 4p
 *     termdb_init();
 *     termdb_levels(2, l, a);                                34
 *     termdb_lines(2, l, a, b, 1);                           1718
 *
 * `l` or `two_j` lists `count` subshells, and `n`, `a` and `b` are their occupations. A line is a
 * pair of levels with |J - J'| <= rank <= J + J'. If `a` equals `b`, the two levels must differ.
 * Parity is not checked. A count is exact up to 1e13, and right to 13 digits beyond.
 *
 * The result is -1 before termdb_init, for an impossible subshell or occupation, if the two sides
 * have different numbers of electrons, and outside this range:
 *
 *     l <= 12, two_j <= 25, and 1 <= rank <= 10;
 *     at most 50 of the subshells are open, on one side or on both;
 *     the numbers of states of the two sides multiply to at most 1e180.
 *
 * Include this file in every source file that needs it, and link with -lm. Call termdb_init once,
 * before any threads start. The other functions only read its table, so they are thread-safe.
 *
 * Method. Let P(M) count the states with M_J = M, and let chi(t) be the sum of P(M) cos(M t). The
 * chi of an array is the product of those of the subshells of both sides. Its lines are
 *
 *     P(rank) - P(rank + 1) = the mean of chi(t) 2 sin((rank + 1/2) t) sin(t/2)
 *
 * over a grid of K angles t = pi (q + 1/2) / K, with q = 0 ... K - 1.
 */
#ifndef TERMDB_H
#define TERMDB_H

#include <math.h>

/* With GCC and Clang the linker merges these definitions, so a program has one table. On Windows,
 * with other compilers, or if TERMDB_STATIC is defined, each source file has a table of its own
 * and must call termdb_init itself. */
#if defined(__GNUC__) && !defined(_WIN32) && !defined(__CYGWIN__) && !defined(TERMDB_STATIC)
#define TERMDB_FUNCTION __attribute__((weak))
#define TERMDB_VARIABLE __attribute__((weak))
#else
#define TERMDB_FUNCTION static inline
#define TERMDB_VARIABLE static
#endif

#ifdef __cplusplus
extern "C" {
#endif

TERMDB_FUNCTION void termdb_init(void);
TERMDB_FUNCTION double termdb_levels(int count, const int *l, const int *n);
TERMDB_FUNCTION double termdb_lines(int count, const int *l, const int *a, const int *b, int rank);
TERMDB_FUNCTION double termdb_lines_jj(int count, const int *two_j, const int *a, const int *b,
                                       int rank);

enum {
    TERMDB_MAX_L = 12,
    TERMDB_MAX_TWO_J = 2 * TERMDB_MAX_L + 1,
    TERMDB_MAX_RANK = 10,
    TERMDB_MAX_OPEN = 50,
    /* The grids have K = 16, 32, ... 512 angles. They are stored in a row, each from K - 16 on. */
    TERMDB_MIN_GRID = 16,
    TERMDB_MAX_GRID = 512,
    TERMDB_ANGLES = 2 * TERMDB_MAX_GRID - TERMDB_MIN_GRID
};

/* A subshell with a given number of electrons. */
typedef struct {
    int two_j_max;
    double log_states;
    const double *chi;
} termdb_filling;

typedef struct {
    unsigned n_fillings; /* It is the capacity plus 1, or 0 if there is no such subshell. */
    termdb_filling filling[4 * TERMDB_MAX_L + 3];
} termdb_subshell;

typedef struct {
    /* Holes count like electrons, so chi is kept only up to half filling. */
    double chi_of_l[TERMDB_MAX_L + 1][2 * TERMDB_MAX_L + 2][TERMDB_ANGLES]; /* [l][n] */
    double chi_of_j[TERMDB_MAX_L + 1][TERMDB_MAX_L + 2][TERMDB_ANGLES];     /* [j - 1/2][n] */
    double line_weight[TERMDB_MAX_RANK + 1][TERMDB_ANGLES];  /* [rank] gives the lines. */
    double state_weight[TERMDB_MAX_RANK + 2][TERMDB_ANGLES]; /* [2M] gives P(M). */
    termdb_subshell by_l[TERMDB_MAX_TWO_J + 1];
    termdb_subshell by_two_j[TERMDB_MAX_TWO_J + 1];
    int ready;
} termdb_tables;

TERMDB_VARIABLE termdb_tables termdb_table;

/* Return sin(pi step / (4 grid)). The angle is reduced as an integer, which loses no digits. */
static inline double termdb_sine(int step, int grid)
{
    const double pi = 3.14159265358979323846;
    const int half_turn = 4 * grid;
    const double sign = step / half_turn % 2 ? -1 : 1;
    step %= half_turn;
    if (2 * step > half_turn) step = half_turn - step;
    return sign * sin(pi * step / half_turn);
}

/* Fill in the tables for angle number q of a grid. */
static inline void termdb_fill_angle(int grid, int q)
{
    const int angle = grid - TERMDB_MIN_GRID + q;
    double sine[2 * TERMDB_MAX_L + 3];        /* sin(i t/2) */
    double lower[2 * TERMDB_MAX_L + 3] = {1}; /* chi of n electrons with j = l - 1/2 */
    double upper[2 * TERMDB_MAX_L + 3] = {1}; /* the same with j = l + 1/2 */
    for (int i = 0; i <= 2 * TERMDB_MAX_L + 2; i++) sine[i] = termdb_sine(i * (2 * q + 1), grid);
    for (int rank = 1; rank <= TERMDB_MAX_RANK; rank++)
        termdb_table.line_weight[rank][angle] = 2 * sine[2 * rank + 1] * sine[1] / grid;
    for (int two_m = 0; two_m <= TERMDB_MAX_RANK + 1; two_m++) {
        const double cosine = termdb_sine(two_m * (2 * q + 1) + 2 * grid, grid);
        termdb_table.state_weight[two_m][angle] = cosine / grid;
    }
    for (int l = 0; l <= TERMDB_MAX_L; l++) {
        /* The chi of one j is a Gaussian binomial coefficient, which is a ratio of sines. */
        const int capacity = 2 * l + 2;
        for (int n = 1; n <= l + 1; n++) upper[n] = upper[n - 1] * sine[capacity + 1 - n] / sine[n];
        for (int n = 0; n <= l + 1; n++) {
            upper[capacity - n] = upper[n];
            termdb_table.chi_of_j[l][n][angle] = upper[n];
        }
        /* The electrons of l are shared in every way between its two j. */
        for (int n = 0; n <= 2 * l + 1; n++) {
            double chi = 0;
            for (int i = 0; i <= n && i <= 2 * l; i++) chi += lower[i] * upper[n - i];
            termdb_table.chi_of_l[l][n][angle] = chi;
        }
        for (int n = 0; n <= capacity; n++) lower[n] = upper[n];
    }
}

/* Fill in the subshell l, or j = l + 1/2 if `jj` is set. */
static inline void termdb_fill_subshell(termdb_subshell *subshell, int l, int jj)
{
    const int capacity = jj ? 2 * l + 2 : 4 * l + 2;
    double log_states = 0;
    subshell->n_fillings = (unsigned)capacity + 1;
    for (int n = 0; 2 * n <= capacity; n++) {
        termdb_filling *filling = &subshell->filling[n];
        filling->two_j_max = jj ? n * (capacity - n) : (n * (capacity - n) + 1) / 2;
        filling->log_states = log_states;
        filling->chi = jj ? termdb_table.chi_of_j[l][n] : termdb_table.chi_of_l[l][n];
        subshell->filling[capacity - n] = *filling;
        log_states += log((capacity - n) / (n + 1.0));
    }
}

TERMDB_FUNCTION void termdb_init(void)
{
    if (termdb_table.ready) return;
    for (int grid = TERMDB_MIN_GRID; grid <= TERMDB_MAX_GRID; grid *= 2)
        for (int q = 0; q < grid; q++) termdb_fill_angle(grid, q);
    for (int l = 0; l <= TERMDB_MAX_L; l++) {
        termdb_fill_subshell(&termdb_table.by_l[l], l, 0);
        termdb_fill_subshell(&termdb_table.by_two_j[2 * l + 1], l, 1);
    }
    termdb_table.ready = 1;
}

/* Return the sum of weight times chi over a grid, or -1 for bad input. The weight picks out values
 * of M up to max_m. The chi is that of side a, times that of side b if n_sides is 2. `momentum`
 * holds l or 2j, whichever is the index of `subshells`. */
static inline double termdb_sum(const termdb_subshell *subshells, int count, const int *momentum,
                                const int *a, const int *b, int n_sides, const double *weight,
                                int max_m)
{
    const double max_log_states = 414.4654; /* log(1e180) */
    const double *chi_a[TERMDB_MAX_OPEN], *chi_b[TERMDB_MAX_OPEN];
    int n_open = 0, two_j_max = 0;
    long long surplus = 0;
    double log_states = 0;
    if (!termdb_table.ready || count < 0) return -1;
    for (int i = 0; i < 4; i++) chi_a[i] = chi_b[i] = termdb_table.chi_of_l[0][0]; /* It is 1. */
    for (int i = 0; i < count; i++) {
        /* The casts make a negative number too large. */
        if ((unsigned)momentum[i] > TERMDB_MAX_TWO_J) return -1;
        const termdb_subshell *subshell = &subshells[momentum[i]];
        if ((unsigned)a[i] >= subshell->n_fillings) return -1;
        if ((unsigned)b[i] >= subshell->n_fillings) return -1;
        surplus += a[i] - b[i];

        const termdb_filling *in_a = &subshell->filling[a[i]];
        const termdb_filling *in_b = &subshell->filling[n_sides == 2 ? b[i] : 0];
        if (in_a->two_j_max + in_b->two_j_max == 0) continue; /* It is closed or empty. */
        if (n_open == TERMDB_MAX_OPEN) return -1;
        two_j_max += in_a->two_j_max + in_b->two_j_max;
        log_states += in_a->log_states + in_b->log_states;
        chi_a[n_open] = in_a->chi;
        chi_b[n_open] = in_b->chi;
        n_open++;
    }
    if (surplus != 0 || log_states > max_log_states) return -1;

    /* A grid of K angles is exact if J_max + max_m < 2K. The largest grid serves all the rest of
     * the range too, because fewer than one state in 1e22 then has M >= 2K - max_m. */
    int blocks = 1;
    while (4 * TERMDB_MIN_GRID * blocks <= two_j_max + 2 * max_m) blocks *= 2;
    if (blocks > TERMDB_MAX_GRID / TERMDB_MIN_GRID) blocks = TERMDB_MAX_GRID / TERMDB_MIN_GRID;
    const int grid = TERMDB_MIN_GRID * blocks; /* A known multiple of 16 gets vectorized. */
    const int first = grid - TERMDB_MIN_GRID;

    /* One loop over four subshells is faster than a loop for each, even if fewer are open. So any
     * further subshells are first multiplied into a copy of the weight. */
    double copy[TERMDB_ANGLES];
    if (n_open > 4) {
        for (int q = 0; q < grid; q++) copy[first + q] = weight[first + q];
        for (int i = 4; i < n_open; i++)
            for (int q = 0; q < grid; q++)
                copy[first + q] *= chi_a[i][first + q] * chi_b[i][first + q];
        weight = copy;
    }
    double sum[2] = {0, 0}; /* Two sums let the processor take two angles at once. */
    for (long pair = first; pair < first + grid; pair += 2) {
        for (int k = 0; k < 2; k++) {
            const long q = pair + k;
            sum[k] += weight[q] * ((chi_a[0][q] * chi_a[1][q]) * (chi_a[2][q] * chi_a[3][q]))
                      * ((chi_b[0][q] * chi_b[1][q]) * (chi_b[2][q] * chi_b[3][q]));
        }
    }
    const double total = sum[0] + sum[1];
    return total < 1e18 ? (double)(long long)(total + 0.5) : total;
}

/* Count the levels with 2J >= min_two_j. They are as many as the states at the lowest such M. */
static inline double termdb_count_levels(const termdb_subshell *subshells, int count,
                                         const int *momentum, const int *n, int min_two_j)
{
    int odd = 0; /* It is 1 if the number of electrons is odd. */
    for (int i = 0; i < count; i++) odd ^= n[i] & 1;
    const int two_m = min_two_j + (min_two_j + odd) % 2;
    const double *weight = termdb_table.state_weight[two_m];
    return termdb_sum(subshells, count, momentum, n, n, 1, weight, (two_m + 1) / 2);
}

static inline double termdb_count_lines(const termdb_subshell *subshells, int count,
                                        const int *momentum, const int *a, const int *b, int rank)
{
    if (rank < 1 || rank > TERMDB_MAX_RANK) return -1;
    const double *weight = termdb_table.line_weight[rank];
    const double pairs = termdb_sum(subshells, count, momentum, a, b, 2, weight, rank + 1);
    if (pairs < 0) return -1;
    for (int i = 0; i < count; i++)
        if (a[i] != b[i]) return pairs;
    /* Within one configuration each line came twice, and a level with 2J >= rank met itself. */
    return floor((pairs - termdb_count_levels(subshells, count, momentum, a, rank)) / 2);
}

TERMDB_FUNCTION double termdb_levels(int count, const int *l, const int *n)
{
    return termdb_count_levels(termdb_table.by_l, count, l, n, 0);
}

TERMDB_FUNCTION double termdb_lines(int count, const int *l, const int *a, const int *b, int rank)
{
    return termdb_count_lines(termdb_table.by_l, count, l, a, b, rank);
}

TERMDB_FUNCTION double termdb_lines_jj(int count, const int *two_j, const int *a, const int *b,
                                       int rank)
{
    return termdb_count_lines(termdb_table.by_two_j, count, two_j, a, b, rank);
}

#ifdef __cplusplus
}
#endif
#endif
