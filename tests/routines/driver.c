/* Answer the requests on standard input. tests/routines/test_routines.py describes them. */
#include <stdio.h>
#include <stdlib.h>

#include "termdb.h"

/* Each list has exactly its size, so that the address sanitizer sees a read past its end. */
static int *read_list(int count)
{
    int *list = (int *)malloc(sizeof(int) * (size_t)(count > 0 ? count : 0));
    for (int i = 0; i < count; i++)
        if (scanf("%d", &list[i]) != 1) exit(1);
    return list;
}

int main(void)
{
    char function;
    int count, rank;
    while (scanf(" %c %d %d", &function, &count, &rank) == 3) {
        int *momentum = read_list(count), *a = read_list(count), *b = read_list(count);
        if (function == 'i') termdb_init();
        if (function == 'n') printf("%.1f\n", termdb_levels(count, momentum, a));
        if (function == 'l') printf("%.1f\n", termdb_lines(count, momentum, a, b, rank));
        if (function == 'j') printf("%.1f\n", termdb_lines_jj(count, momentum, a, b, rank));
        free(momentum);
        free(a);
        free(b);
    }
    return 0;
}
