/* The yardstick: the textbook loops on int32, with Taillard's acceleration.
 *
 * It makes the same moves and random draws as the package, so the benchmarks can check that both
 * sides did the same work. Scores are for the paper's risk model, times 10 m so that they are whole.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef struct {
    int n, m;
    int32_t tau;
    const int32_t *times;   /* n x m */
    int32_t *heads, *tails; /* (n + 1) x m each */
    double (*uniform)(void *state);
    void *state;
    const int32_t *dates; /* n x 3: release, due date and priority; or NULL */
} Shop;

static int below(Shop *shop, int stop) { return (int)(shop->uniform(shop->state) * stop); }

static void put(int32_t *sequence, int size, int position, int job) {
    memmove(sequence + position + 1, sequence + position, (size - position) * sizeof(int32_t));
    sequence[position] = job;
}

/* Insert a job at the leftmost position of least makespan, and return that makespan. */
static int32_t insert_best(Shop *shop, int32_t *sequence, int size, int job) {
    const int m = shop->m;
    const int32_t *restrict times = shop->times;
    int32_t *restrict heads = shop->heads, *restrict tails = shop->tails;
    memset(heads, 0, m * sizeof(int32_t));
    memset(tails + size * m, 0, m * sizeof(int32_t));
    for (int i = 0; i < size; i++) {
        int32_t end = 0;
        for (int k = 0; k < m; k++)
            heads[(i + 1) * m + k] = end = MAX(end, heads[i * m + k]) + times[sequence[i] * m + k];
    }
    for (int i = size - 1; i >= 0; i--) {
        int32_t tail = 0;
        for (int k = m - 1; k >= 0; k--)
            tails[i * m + k] = tail = MAX(tail, tails[(i + 1) * m + k]) + times[sequence[i] * m + k];
    }
    int32_t least = INT32_MAX;
    int best = 0;
    for (int i = 0; i <= size; i++) {
        int32_t end = 0, makespan = 0;
        for (int k = 0; k < m; k++) {
            end = MAX(end, heads[i * m + k]) + times[job * m + k];
            makespan = MAX(makespan, end + tails[i * m + k]);
        }
        if (makespan < least) least = makespan, best = i;
    }
    put(sequence, size, best, job);
    return least;
}

static int64_t risk(int32_t period, int32_t tau) {
    return (int64_t)period * (2 * (period > tau) + (period > 2 * tau) + 2 * (period > 3 * tau));
}

/* For positive times only, which spares it the rule for operations of no length. */
static int64_t score(Shop *shop, const int32_t *sequence, int size, int32_t *makespan) {
    const int m = shop->m;
    const int32_t tau = shop->tau;
    int32_t *restrict ends = shop->heads, *restrict periods = shop->tails, end = 0;
    int64_t total = 0;
    memset(ends, 0, m * sizeof(int32_t));
    memset(periods, 0, m * sizeof(int32_t));
    for (int i = 0; i < size; i++) {
        const int32_t *times = shop->times + sequence[i] * m;
        const int32_t *dates = shop->dates ? shop->dates + sequence[i] * 3 : NULL;
        end = dates ? dates[0] : 0;
        for (int k = 0; k < m; k++) {
            if (end > ends[k]) total += risk(periods[k], tau), periods[k] = 0;
            periods[k] += times[k];
            ends[k] = end = MAX(end, ends[k]) + times[k];
        }
        if (dates) total += (int64_t)10 * m * dates[2] * MAX(end - dates[1], 0);
    }
    for (int k = 0; k < m; k++) total += risk(periods[k], tau);
    *makespan = end;
    return total + (int64_t)10 * m * end;
}

static void local_search(Shop *shop, int32_t *sequence, int32_t *jobs) {
    const int n = shop->n;
    int32_t makespan, before;
    score(shop, sequence, n, &makespan);
    do {
        before = makespan;
        memcpy(jobs, sequence, n * sizeof(int32_t));
        for (int i = n - 1; i > 0; i--) {
            int other = below(shop, i + 1), job = jobs[i];
            jobs[i] = jobs[other], jobs[other] = job;
        }
        for (int i = 0; i < n; i++) {
            int at = 0;
            while (sequence[at] != jobs[i]) at++;
            memmove(sequence + at, sequence + at + 1, (n - 1 - at) * sizeof(int32_t));
            makespan = insert_best(shop, sequence, n - 1, jobs[i]);
        }
    } while (makespan < before);
}

static void enhanced_swap(Shop *shop, int32_t *sequence) {
    int a = below(shop, shop->n), b = (a + 1 + below(shop, shop->n - 1)) % shop->n;
    int job = sequence[a], first = a < b ? a : b, second = MAX(a, b);
    sequence[a] = sequence[b], sequence[b] = job;
    insert_best(shop, sequence, first, sequence[first]);
    insert_best(shop, sequence, second, sequence[second]);
}

/* `sequence` comes sorted by falling total time. */
void neh(Shop *shop, int32_t *sequence) {
    for (int i = 1; i < shop->n; i++) insert_best(shop, sequence, i, sequence[i]);
}

/* BRILS from the start in `best`. */
void brils(Shop *shop, int32_t *best, int iterations) {
    const int n = shop->n;
    const size_t bytes = n * sizeof(int32_t);
    int32_t *current = malloc(3 * bytes), *candidate = current + n, *jobs = candidate + n, makespan;
    int64_t best_score = score(shop, best, n, &makespan), current_score = 0, credit = 0;
    memcpy(current, best, bytes);
    for (int i = 0; i <= iterations; i++) {
        memcpy(candidate, current, bytes);
        if (i > 0) enhanced_swap(shop, candidate);
        local_search(shop, candidate, jobs);
        int64_t found = score(shop, candidate, n, &makespan), change = i ? found - current_score : 0;
        if (found < best_score) best_score = found, memcpy(best, candidate, bytes);
        if (i == 0 || (change != 0 && change <= credit)) {
            credit = MAX(-change, 0);
            current_score = found, memcpy(current, candidate, bytes);
        }
    }
    free(current);
}

/* The score of `job` at each position among the other n - 1, each from scratch. */
void insertion_scores(Shop *shop, const int32_t *others, int job, int64_t *scores) {
    int32_t *sequence = malloc(shop->n * sizeof(int32_t)), makespan;
    for (int i = 0; i < shop->n; i++) {
        memcpy(sequence, others, (shop->n - 1) * sizeof(int32_t));
        put(sequence, shop->n - 1, i, job);
        scores[i] = score(shop, sequence, shop->n, &makespan);
    }
    free(sequence);
}

void all_scores(Shop *shop, const int32_t *sequences, int count, int64_t *scores) {
    int32_t makespan;
    for (int i = 0; i < count; i++) scores[i] = score(shop, sequences + i * shop->n, shop->n, &makespan);
}
