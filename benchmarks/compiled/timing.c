/* Time one method on the arrays of input.txt. Print the seconds per array, and then its results. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef double method(int count, const int *l, const int *a, const int *b, int rank);
method termdb_lines, edgeworth, convolution;
void termdb_init(void);
int read_subshells(FILE *file);

enum { MAX_ARRAYS = 20000, MAX_COUNT = 8 };
static int count[MAX_ARRAYS];
static int l[MAX_ARRAYS][MAX_COUNT], a[MAX_ARRAYS][MAX_COUNT], b[MAX_ARRAYS][MAX_COUNT];
static double lines[MAX_ARRAYS];

int main(int argc, char **argv)
{
    int n_arrays;
    FILE *file = fopen("input.txt", "r");
    if (argc != 2 || !file || !read_subshells(file) || fscanf(file, "%d", &n_arrays) != 1) return 1;
    for (int k = 0; k < n_arrays; k++) {
        if (fscanf(file, "%d", &count[k]) != 1) return 1;
        for (int i = 0; i < count[k]; i++)
            if (fscanf(file, "%d %d %d", &l[k][i], &a[k][i], &b[k][i]) != 3) return 1;
    }
    method *chosen = termdb_lines;
    if (!strcmp(argv[1], "edgeworth")) chosen = edgeworth;
    if (!strcmp(argv[1], "convolution")) chosen = convolution;
    termdb_init();

    const clock_t start = clock();
    int passes = 0;
    while (clock() - start < CLOCKS_PER_SEC / 10) {
        for (int k = 0; k < n_arrays; k++) lines[k] = chosen(count[k], l[k], a[k], b[k], 1);
        passes++;
    }
    printf("%g\n", (double)(clock() - start) / CLOCKS_PER_SEC / passes / n_arrays);
    for (int k = 0; k < n_arrays; k++) printf("%.17g\n", lines[k]);
    return 0;
}
