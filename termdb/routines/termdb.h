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
    TERMDB_MAX_RANK = 10,
    TERMDB_MAX_OPEN = 50,
    /* The grids have K = 16, 32, ... 512 angles. They are stored in a row, each from K - 16 on. */
    TERMDB_MIN_GRID = 16,
    TERMDB_MAX_GRID = 512,
    TERMDB_ANGLES = 2 * TERMDB_MAX_GRID - TERMDB_MIN_GRID
};

/* A subshell with a given number of electrons, or with as many holes. */
typedef struct {
    int two_j_max;
    double log_states;
    double chi[TERMDB_ANGLES];
} termdb_subshell;

typedef struct {
    int ready;
    termdb_subshell by_l[TERMDB_MAX_L + 1][2 * TERMDB_MAX_L + 2]; /* [l][electrons] */
    termdb_subshell by_j[TERMDB_MAX_L + 1][TERMDB_MAX_L + 2];     /* [j - 1/2][electrons] */
    double line_weight[TERMDB_MAX_RANK + 1][TERMDB_ANGLES];       /* [rank] gives the lines */
    double state_weight[TERMDB_MAX_RANK + 2][TERMDB_ANGLES];      /* [2M] gives P(M) */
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
            termdb_table.by_j[l][n].chi[angle] = upper[n];
        }
        /* The electrons of l are shared in every way between its two j. */
        for (int n = 0; n <= 2 * l + 1; n++) {
            double chi = 0;
            for (int i = 0; i <= n && i <= 2 * l; i++) chi += lower[i] * upper[n - i];
            termdb_table.by_l[l][n].chi[angle] = chi;
        }
        for (int n = 0; n <= capacity; n++) lower[n] = upper[n];
    }
}

TERMDB_FUNCTION void termdb_init(void)
{
    if (termdb_table.ready) return;
    for (int grid = TERMDB_MIN_GRID; grid <= TERMDB_MAX_GRID; grid *= 2)
        for (int q = 0; q < grid; q++) termdb_fill_angle(grid, q);
    for (int l = 0; l <= TERMDB_MAX_L; l++) {
        termdb_subshell *by_l = termdb_table.by_l[l], *by_j = termdb_table.by_j[l];
        for (int n = 1; n <= 2 * l + 1; n++) {
            by_l[n].two_j_max = (n * (4 * l + 2 - n) + n % 2) / 2;
            by_l[n].log_states = by_l[n - 1].log_states + log((4.0 * l + 3 - n) / n);
        }
        for (int n = 1; n <= l + 1; n++) {
            by_j[n].two_j_max = n * (2 * l + 2 - n);
            by_j[n].log_states = by_j[n - 1].log_states + log((2.0 * l + 3 - n) / n);
        }
    }
    termdb_table.ready = 1;
}

/* Return the sum of weight times chi over a grid, or -1 for bad input. The weight picks out values
 * of M up to max_m. The chi is that of side a, times that of side b if n_sides is 2. `momentum`
 * holds 2j if `jj` is set, and else l. */
static inline double termdb_sum(int jj, int count, const int *momentum, const int *a, const int *b,
                                int n_sides, const double *weight, int max_m)
{
    const double max_log_states = 414.4654; /* log(1e180) */
    const double *chi_a[TERMDB_MAX_OPEN], *chi_b[TERMDB_MAX_OPEN];
    int n_open = 0, two_j_max = 0;
    long long surplus = 0;
    double log_states = 0;
    if (!termdb_table.ready || count < 0) return -1;
    for (int i = 0; i < count; i++) {
        const int l = jj ? momentum[i] / 2 : momentum[i];
        if (l < 0 || l > TERMDB_MAX_L || (jj && momentum[i] != 2 * l + 1)) return -1;
        const int capacity = jj ? 2 * l + 2 : 4 * l + 2;
        if (a[i] < 0 || a[i] > capacity || b[i] < 0 || b[i] > capacity) return -1;
        surplus += a[i] - b[i];

        /* Holes count like electrons, and a closed or empty subshell has chi = 1. */
        const int in_a = a[i] < capacity - a[i] ? a[i] : capacity - a[i];
        int in_b = b[i] < capacity - b[i] ? b[i] : capacity - b[i];
        if (n_sides == 1) in_b = 0;
        if (in_a + in_b == 0) continue;
        if (n_open == TERMDB_MAX_OPEN) return -1;
        const termdb_subshell *subshell = jj ? termdb_table.by_j[l] : termdb_table.by_l[l];
        two_j_max += subshell[in_a].two_j_max + subshell[in_b].two_j_max;
        log_states += subshell[in_a].log_states + subshell[in_b].log_states;
        chi_a[n_open] = subshell[in_a].chi;
        chi_b[n_open] = subshell[in_b].chi;
        n_open++;
    }
    if (surplus != 0 || log_states > max_log_states) return -1;
    if (n_open == 0) chi_a[0] = chi_b[0] = termdb_table.by_l[0][0].chi;

    /* A grid of K angles is exact if J_max + max_m < 2K. The largest grid serves all the rest of
     * the range too, because fewer than one state in 1e22 then has M >= 2K - max_m. */
    int blocks = 1;
    while (4 * TERMDB_MIN_GRID * blocks <= two_j_max + 2 * max_m) blocks *= 2;
    if (blocks > TERMDB_MAX_GRID / TERMDB_MIN_GRID) blocks = TERMDB_MAX_GRID / TERMDB_MIN_GRID;
    const int grid = TERMDB_MIN_GRID * blocks; /* A known multiple of 16 gets vectorized. */
    const int first = grid - TERMDB_MIN_GRID;

    double term[TERMDB_MAX_GRID];
    for (int q = 0; q < grid; q++)
        term[q] = weight[first + q] * chi_a[0][first + q] * chi_b[0][first + q];
    for (int i = 1; i < n_open; i++)
        for (int q = 0; q < grid; q++) term[q] *= chi_a[i][first + q] * chi_b[i][first + q];
    double sum[2] = {0, 0}; /* These additions need not wait for each other. */
    for (int q = 0; q < grid; q += 8)
        for (int k = 0; k < 2; k++)
            sum[k] += (term[q + k] + term[q + k + 2]) + (term[q + k + 4] + term[q + k + 6]);
    const double total = sum[0] + sum[1];
    return total < 1e15 ? (double)(long long)(total + 0.5) : floor(total);
}

/* Count the levels with 2J >= min_two_j. They are as many as the states at the lowest such M. */
static inline double termdb_count_levels(int jj, int count, const int *momentum, const int *n,
                                         int min_two_j)
{
    int odd = 0; /* It is 1 if the number of electrons is odd. */
    for (int i = 0; i < count; i++) odd ^= n[i] & 1;
    const int two_m = min_two_j + (min_two_j + odd) % 2;
    const double *weight = termdb_table.state_weight[two_m];
    return termdb_sum(jj, count, momentum, n, n, 1, weight, (two_m + 1) / 2);
}

static inline double termdb_count_lines(int jj, int count, const int *momentum, const int *a,
                                        const int *b, int rank)
{
    if (rank < 1 || rank > TERMDB_MAX_RANK) return -1;
    const double *weight = termdb_table.line_weight[rank];
    const double pairs = termdb_sum(jj, count, momentum, a, b, 2, weight, rank + 1);
    if (pairs < 0) return -1;
    for (int i = 0; i < count; i++)
        if (a[i] != b[i]) return pairs;
    /* Within one configuration each line came twice, and a level with 2J >= rank met itself. */
    return floor((pairs - termdb_count_levels(jj, count, momentum, a, rank)) / 2);
}

TERMDB_FUNCTION double termdb_levels(int count, const int *l, const int *n)
{
    return termdb_count_levels(0, count, l, n, 0);
}

TERMDB_FUNCTION double termdb_lines(int count, const int *l, const int *a, const int *b, int rank)
{
    return termdb_count_lines(0, count, l, a, b, rank);
}

TERMDB_FUNCTION double termdb_lines_jj(int count, const int *two_j, const int *a, const int *b,
                                       int rank)
{
    return termdb_count_lines(1, count, two_j, a, b, rank);
}

#ifdef __cplusplus
}
#endif
#endif
