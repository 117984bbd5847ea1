/* The Iterative Algorithm in doubles with an epsilon, as most people would write it.
 * Its logic is right, so it passes `fuzz --inputs mild`; its rounding is not, so harsh inputs
 * catch it.  It answers each line of its input with a block, so it suits --persistent too.
 * Build: cc -O2 -o walk walk.c -lm */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EPS 1e-9
#define MOST 256

static char text[1 << 16];
static double angle[2 * MOST], point[2 * MOST], weight[MOST], ax[2 * MOST], ay[2 * MOST];

/* The numbers that follow "key", up to the next key. */
static int numbers(const char *key, double *out) {
    char *at = strstr(text, key) + strlen(key) + 1;
    int count = 0;
    while (*at && *at != '"') {
        if (strchr("-0123456789", *at)) out[count++] = strtod(at, &at);
        else at++;
    }
    return count;
}

static void walk(void) {
    double start, share[MOST], pi = acos(-1);
    int m = numbers("orientations", angle) / 2, n = numbers("weights", weight);
    numbers("points", point);
    numbers("start", &start);
    for (int j = 0; j < m; j++) {
        angle[j] = pi * angle[2 * j] / angle[2 * j + 1];
        ax[j] = cos(angle[j]), ax[j + m] = -ax[j];
        ay[j] = sin(angle[j]), ay[j + m] = -ay[j];
    }
    for (int j = 0; j < m; j++) { /* d_A(v) = sum of share[j] * |a_j x v| */
        double before = fmod(angle[j] - angle[(j + m - 1) % m] + pi, pi);
        double after = fmod(angle[(j + 1) % m] - angle[j] + pi, pi);
        share[j] = (tan(before / 2) + tan(after / 2)) / 2;
    }
    double x = point[2 * (int)start - 2], y = point[2 * (int)start - 1];
    for (int r = 0; r < 1000; r++) {
        double u = -EPS, step = 0;
        int best = -1;
        printf("%.17g %.17g\n", x, y);
        for (int k = 0; k < 2 * m; k++) {
            double slope = 0, nearest = INFINITY;
            int on_a_line = 0, families_ahead = 0;
            for (int j = 0; j < m; j++) {
                double rate = ax[j] * ay[k] - ay[j] * ax[k];
                int ahead = 0;
                for (int i = 0; i < n; i++) {
                    double side = ax[j] * (y - point[2 * i + 1]) - ay[j] * (x - point[2 * i]);
                    if (j == k % m) on_a_line |= fabs(side) <= EPS;
                    else if (fabs(side) <= EPS || side * rate > 0) slope += weight[i] * share[j] * fabs(rate);
                    else slope -= weight[i] * share[j] * fabs(rate), nearest = fmin(nearest, -side / rate), ahead = 1;
                }
                families_ahead += ahead;
            }
            if (on_a_line && families_ahead == m - 1 && slope < u) /* condition (Q), and steeper */
                u = slope - EPS, best = k, step = nearest;
        }
        if (best < 0) break;
        x += step * ax[best], y += step * ay[best];
    }
}

int main(void) {
    while (fgets(text, sizeof text, stdin)) {
        walk();
        puts(""); /* an empty line ends the answer */
        fflush(stdout);
    }
    return 0;
}
