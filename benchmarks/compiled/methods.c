/* The two methods that termdb_lines is timed against. Neither checks its input. */
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MAX_L = 6, MAX_N = 4 * MAX_L + 2, MAX_VALUES = 2048 };

static struct {
    double n_states, k2, k4, k6;
} moments[MAX_L + 1][MAX_N + 1];

/* P(M_J) from the lowest M_J to the highest, which are `length` values. */
static struct {
    int length;
    double p[256];
} distributions[MAX_L + 1][MAX_N + 1];

int read_subshells(FILE *file)
{
    for (int l = 0; l <= MAX_L; l++) {
        for (int n = 0; n <= 4 * l + 2; n++) {
            if (fscanf(file, "%lf %lf %lf %lf %d", &moments[l][n].n_states, &moments[l][n].k2,
                       &moments[l][n].k4, &moments[l][n].k6, &distributions[l][n].length) != 5)
                return 0;
            for (int i = 0; i < distributions[l][n].length; i++)
                if (fscanf(file, "%lf", &distributions[l][n].p[i]) != 1) return 0;
        }
    }
    return 1;
}

static inline double bracket(double y, double c4, double c6, double c8)
{
    return 1 + c4 * ((y - 6) * y + 3) + c6 * (((y - 15) * y + 45) * y - 15)
           + c8 * ((((y - 28) * y + 210) * y - 420) * y + 105);
}

/* The Edgeworth estimate of the manual, arranged to need one division, one root and one exp. */
double edgeworth(int count, const int *l, const int *a, const int *b, int rank)
{
    double g = 1, v = 0, k4 = 0, k6 = 0;
    for (int i = 0; i < count; i++) {
        g *= moments[l[i]][a[i]].n_states * moments[l[i]][b[i]].n_states;
        v += moments[l[i]][a[i]].k2 + moments[l[i]][b[i]].k2;
        k4 += moments[l[i]][a[i]].k4 + moments[l[i]][b[i]].k4;
        k6 += moments[l[i]][a[i]].k6 + moments[l[i]][b[i]].k6;
    }
    const double u = 1 / v;
    const double c4 = k4 * u * u * (1.0 / 24), c6 = k6 * u * u * u * (1.0 / 720);
    const double c8 = 0.5 * c4 * c4;
    /* The Gaussian at M = rank is base^(rank^2), and `step` leads from it to the next M. */
    const double base = exp(-0.5 * u);
    double gaussian = 1, step = base;
    for (int m = 0; m < rank; m++) {
        gaussian *= step;
        step *= base * base;
    }
    const double difference = bracket(rank * rank * u, c4, c6, c8)
                              - step * bracket((rank + 1) * (rank + 1) * u, c4, c6, c8);
    return g * sqrt(u * 0.15915494309189535) * gaussian * difference;
}

/* Convolve the subshells of one side into p, and return the number of values. */
static int convolve_side(int count, const int *l, const int *n, double *restrict p)
{
    double before[MAX_VALUES];
    int length = 1;
    p[0] = 1;
    for (int i = 0; i < count; i++) {
        const int added = distributions[l[i]][n[i]].length;
        const double *factor = distributions[l[i]][n[i]].p;
        if (added == 1) continue;
        memcpy(before, p, length * sizeof *p);
        const int joined = length + added - 1;
        for (int m = 0; 2 * m < joined; m++) { /* P is even, so half of it is enough. */
            const int first = m < length ? 0 : m - length + 1;
            const int last = m < added ? m : added - 1;
            double sum = 0;
            for (int k = first; k <= last; k++) sum += factor[k] * before[m - k];
            p[m] = p[joined - 1 - m] = sum;
        }
        length = joined;
    }
    return length;
}

/* P(rank) - P(rank + 1). Only those two values of the last convolution are computed. */
double convolution(int count, const int *l, const int *a, const int *b, int rank)
{
    double p_a[MAX_VALUES], p_b[MAX_VALUES + 1];
    const int length_a = convolve_side(count, l, a, p_a);
    const int length_b = convolve_side(count, l, b, p_b + 1);
    p_b[0] = p_b[length_b + 1] = 0;
    const int m = (length_a + length_b - 2) / 2 - rank;
    double lines = 0;
    for (int k = m > length_b ? m - length_b : 0; k < length_a && k <= m; k++)
        lines += p_a[k] * (p_b[m - k + 1] - p_b[m - k]);
    return lines;
}
