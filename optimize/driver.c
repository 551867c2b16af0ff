/* The search of newton.py, continuous.py and whole.py, one scenario at a time; those files explain the steps.
 *
 * native.py puts in front of this text the constants of settings.py, the sizes N (continuous decisions), WHOLES and
 * ROWS (entries of a point), and for each piece P the functions score_P, derivatives_P and box_P, listed by PIECES.
 */
#include <math.h>
#include <stddef.h>
#include <string.h>

#define TINY 1e-300
#define AXES (N ? N : 1) /* C has no empty arrays */
#define BARRIER (ROWS - 1)
#define LENGTH(table) ((int)(sizeof table / sizeof *table))
#define LONGEST_LINE (LENGTH(ZOOM) + LENGTH(COARSE) + SCATTER_SIZE)
#define LANES 8

typedef struct {
    int has_walls;
    /* Scores at `count` copies of a point; axes[j], unless null, replaces continuous decision j. */
    void (*scores)(const double *point, const double *const *axes, int count, double *scores);
    void (*derivatives)(const double *point, double *values);
    void (*box)(const double *point, double *ends);
} Piece;

typedef struct { double point[ROWS], score; int settled; } Found;
typedef struct { double low[AXES], high[AXES]; } Box;
typedef struct { double score, step[AXES], gain; int convex; } Proposal;

static inline double least(double a, double b) { return a < b ? a : b; } /* b if a is NaN */
static inline double most(double a, double b) { return a > b ? a : b; }
static inline double clip(double x, double low, double high) { return x < low ? low : x > high ? high : x; }

#define DEFINE_PIECE(P, WALLS)                                                                                  \
    static void scores_of_##P(const double *point, const double *const *axes, int count, double *restrict out)  \
    {                                                                                                           \
        double x[ROWS], score[1], varied[AXES][LONGEST_LINE + LANES], all[LONGEST_LINE + LANES];                \
        const int padded = (count + LANES - 1) / LANES * LANES;                                                 \
        memcpy(x, point, sizeof x);                                                                             \
        for (int j = 0; j < N; j++) {                                                                           \
            for (int i = 0; i < padded; i++) varied[j][i] = point[j];                                           \
            if (axes[j]) memcpy(varied[j], axes[j], count * sizeof(double));                                    \
        }                                                                                                       \
        _Pragma("GCC ivdep") for (int i = 0; i < padded; i++) {                                                 \
            for (int j = 0; j < N; j++) x[j] = varied[j][i];                                                    \
            score_##P(x, score);                                                                                \
            all[i] = least(score[0], INFINITY);                                                                 \
        }                                                                                                       \
        memcpy(out, all, count * sizeof(double));                                                               \
    }                                                                                                           \
    static void derivatives_of_##P(const double *point, double *values) { derivatives_##P(point, values); }     \
    static void box_of_##P(const double *point, double *ends) { box_##P(point, ends); }
#define LIST_PIECE(P, WALLS) {WALLS, scores_of_##P, derivatives_of_##P, box_of_##P},
PIECES(DEFINE_PIECE)
static const Piece pieces[] = {PIECES(LIST_PIECE)};

static double score_at(const Piece *piece, const double *point)
{
    double values[1 + N + N * N];
    piece->derivatives(point, values);
    return least(values[0], INFINITY);
}

/* Newton descent */

static inline double pivot(int i, double curvature, double pull, double x, double score)
{
    const double reach = LOGARITHMIC[i] ? 3 : 4 * fabs(x) + fabs(score) / (fabs(pull) + TINY) + 1e-6;
    return most(fabs(pull) / reach + TINY, fabs(curvature));
}

static Proposal propose(const Piece *piece, const Box *box, const double *x)
{
    double values[1 + N + N * N], unit[AXES], slope[AXES], curvature[AXES][AXES], alone[AXES], room[AXES], step[AXES];
    int is_free[AXES];
    piece->derivatives(x, values);
    Proposal proposal = {values[0], {0}, 0, 1};
    for (int i = 0; i < N; i++) unit[i] = LOGARITHMIC[i] ? x[i] : 1;
    for (int i = 0; i < N; i++) {
        slope[i] = values[1 + i] * unit[i];
        for (int j = 0; j < N; j++) curvature[i][j] = values[1 + N + i * N + j] * unit[i] * unit[j];
        if (LOGARITHMIC[i]) curvature[i][i] += slope[i];
        room[i] = slope[i] < 0 ? (box->high[i] - x[i]) / unit[i]
                               : (x[i] - box->low[i]) / (LOGARITHMIC[i] ? box->low[i] : 1);
        alone[i] = room[i] == 0 ? 0 : -slope[i] / pivot(i, curvature[i][i], slope[i], x[i], proposal.score);
        is_free[i] = fabs(alone[i]) < room[i];
        step[i] = is_free[i] ? -slope[i] : 0;
    }
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            if (!is_free[i] || !is_free[j]) curvature[i][j] = 0;
    for (int i = 0; i < N; i++) {
        proposal.convex &= !is_free[i] || curvature[i][i] > 0;
        curvature[i][i] = pivot(i, curvature[i][i], step[i], x[i], proposal.score);
        for (int j = i + 1; j < N; j++) {
            const double factor = curvature[j][i] / curvature[i][i];
            for (int k = i + 1; k < N; k++) curvature[j][k] -= factor * curvature[i][k];
            step[j] -= factor * step[i];
        }
    }
    for (int i = N - 1; i >= 0; i--) {
        for (int j = i + 1; j < N; j++) step[i] -= curvature[i][j] * step[j];
        step[i] /= curvature[i][i];
        proposal.step[i] = is_free[i] ? step[i] : alone[i];
        proposal.gain += is_free[i] ? -slope[i] * step[i] : room[i] == 0 ? 0 : fabs(slope[i]) * room[i];
    }
    return proposal;
}

static void newton(const Piece *piece, const Box *box, Found *found)
{
    double *x = found->point, trial[ROWS], stride = 1;
    Proposal here = propose(piece, box, x);
    int stalled = 0;
    memcpy(trial, x, sizeof trial);
    for (int steps_left = NEWTON_STEPS;; steps_left--) {
        double size = 0;
        for (int i = 0; i < N; i++) {
            const double step = stride * here.step[i];
            trial[i] = clip(LOGARITHMIC[i] ? x[i] * exp(step) : x[i] + step, box->low[i], box->high[i]);
            size = isnan(size) ? size : most(size, fabs(trial[i] - x[i]) / (fabs(x[i]) + TINY));
        }
        const int arrived = size <= 1e-8 && here.gain <= 1e-14 * fabs(here.score);
        if (arrived || stalled || !(size > 4e-16) || !steps_left) {
            found->settled = here.gain <= 1e-9 * fabs(here.score) || (here.convex && size <= 4e-16 && stride > 1e-3);
            found->score = least(here.score, INFINITY);
            if (arrived && !piece->has_walls) memcpy(x, trial, N * sizeof *x);
            return;
        }
        const Proposal there = propose(piece, box, trial);
        const double noise = TIE * fabs(here.score);
        const int level = here.gain <= noise;
        if (!(there.score < here.score || (level && there.score <= here.score + noise))) {
            stride = stride > 1 ? 1 : stride / 4;
            continue;
        }
        const int entered = piece->has_walls && here.score >= INFEASIBLE && there.score < INFEASIBLE;
        stalled = entered || (level && stride == 1 && there.gain >= here.gain);
        double steadiness = 0;
        for (int i = 0; i < N; i++) steadiness += (there.step[i] - 0.8 * here.step[i]) * here.step[i];
        stride = stride >= 1 && steadiness > 0 ? least(2 * stride, 16) : 1;
        memcpy(x, trial, N * sizeof *x);
        here = there;
    }
}

static void descend(const Piece *piece, const Box *box, Found start, Found *best)
{
    if (!piece->has_walls || (start.score = score_at(piece, start.point)) >= INFEASIBLE) newton(piece, box, &start);
    if (piece->has_walls && start.score < INFEASIBLE) {
        for (int stage = 0; stage < LENGTH(BARRIERS); stage++) {
            double values[1 + N + N * N];
            piece->derivatives(start.point, values);
            double sensitivity = 1e-6 * fabs(values[0]);
            for (int i = 0; i < N; i++)
                if (isfinite(values[1 + i])) sensitivity += fabs(values[1 + i] * start.point[i]);
            start.point[BARRIER] = BARRIERS[stage] * sensitivity;
            newton(piece, box, &start);
            start.point[BARRIER] = 0;
        }
        start.score = score_at(piece, start.point);
    }
    if (start.score < best->score) *best = start;
}

/* Continuous decisions */

/* Lists the local minima of values[0..count). The entries before and after those are overwritten. */
static int dips(double *values, int count, int *at)
{
    long long marked[LONGEST_LINE];
    double highest = -INFINITY;
    int found = 0;
    values[-1] = values[count] = INFINITY;
#pragma omp simd reduction(max : highest)
    for (int i = 0; i < count; i++) {
        const double noise = TIE * least(fabs(values[i]), 1e300);
        const double finite = values[i] < INFINITY ? values[i] : -INFINITY;
        marked[i] = (values[i] - noise <= values[i - 1]) & (values[i] + noise < values[i + 1]);
        highest = finite > highest ? finite : highest;
    }
    for (int i = 0; i < count; i++)
        if (marked[i] && values[i] + TIE * least(fabs(values[i]), 1e300) < highest) at[found++] = i;
    if (found) return found;
    at[0] = 0;
    for (int i = 1; i < count; i++)
        if (values[i] < values[at[0]]) at[0] = i;
    return values[at[0]] < INFINITY;
}

static inline double place(double low, double high, double distance, int downwards)
{
    const double origin = clip(0, low, high), end = (downwards ? low == origin : high > origin) ? high : low;
    const double inside = origin + (end - origin) * distance / (distance + fabs(end - origin) + TINY);
    return distance < INFINITY ? clip(inside, low, high) : end;
}

static void along(const Piece *piece, const Box *box, int axis, const double *line, int count, Found *best)
{
    double padded[LONGEST_LINE + 2], *values = padded + 1;
    const double *axes[AXES] = {NULL};
    int at[LONGEST_LINE];
    axes[axis] = line;
    piece->scores(best->point, axes, count, values);
    Found start = *best;
    const double x = start.point[axis];
    for (int dip = 0, found = dips(values, count, at); dip < found; dip++) {
        const int i = at[dip];
        const int around = (x - line[i ? i - 1 : 0]) * (x - line[i + 1 < count ? i + 1 : i]) <= 0;
        if (around && start.settled && values[i] >= start.score - TIE * fabs(start.score)) continue;
        start.point[axis] = line[i];
        descend(piece, box, start, best);
    }
}

static void scan(const Piece *piece, const Box *box, Found *best)
{
    for (int axis = 0; axis < N; axis++) {
        const double low = box->low[axis], high = box->high[axis];
        for (int downwards = !(high > 0 || low >= 0); downwards <= (low < 0); downwards++) {
            double line[LENGTH(COARSE)];
            for (int i = 0; i < LENGTH(COARSE); i++) line[i] = place(low, high, COARSE[i], downwards);
            along(piece, box, axis, line, LENGTH(COARSE), best);
        }
    }
}

static void zoom(const Piece *piece, const Box *box, Found *best)
{
    for (int axis = 0; axis < N; axis++) {
        const double low = box->low[axis], high = box->high[axis], origin = clip(0, low, high), x = best->point[axis];
        const double distance = (x == origin ? place(low, high, 1, 0) : x) - origin;
        double line[LENGTH(ZOOM)];
        for (int i = 0; i < LENGTH(ZOOM); i++) line[i] = clip(origin + distance * ZOOM[i], low, high);
        along(piece, box, axis, line, LENGTH(ZOOM), best);
    }
}

static void scatter(const Piece *piece, const Box *box, Found *best)
{
    for (int group = 0; group < SCATTER_GROUPS; group++) {
        double cloud[AXES][SCATTER_SIZE], values[SCATTER_SIZE];
        const double *axes[AXES];
        for (int j = 0; j < N; j++) {
            const double *distances = SCATTER + (j * SCATTER_GROUPS + group) * SCATTER_SIZE;
            for (int i = 0; i < SCATTER_SIZE; i++)
                cloud[j][i] = place(box->low[j], box->high[j], fabs(distances[i]), distances[i] < 0);
            axes[j] = cloud[j];
        }
        piece->scores(best->point, axes, SCATTER_SIZE, values);
        int lowest = 0;
        for (int i = 1; i < SCATTER_SIZE; i++)
            if (values[i] < values[lowest]) lowest = i;
        Found start = *best;
        for (int j = 0; j < N; j++) start.point[j] = cloud[j][lowest];
        descend(piece, box, start, best);
    }
}

static void best_continuous(const Piece *piece, int thorough, Found *best)
{
    double ends[2 * AXES], overlap = 0;
    Box box;
    if (!N) {
        best->score = score_at(piece, best->point);
        best->settled = 1;
        return;
    }
    piece->box(best->point, ends);
    for (int i = 0; i < N; i++) {
        box.low[i] = ends[i], box.high[i] = ends[N + i];
        overlap += most(0, box.low[i] - box.high[i]);
        best->point[i] = place(box.low[i], box.high[i], 1, 0);
    }
    if (overlap != 0) {
        best->score = least(INFEASIBLE * (1 + 1e30 * overlap), INFINITY);
        return;
    }
    scan(piece, &box, best);
    if (thorough && N > 1) {
        scatter(piece, &box, best);
        scan(piece, &box, best);
    }
    if (thorough) zoom(piece, &box, best);
}

/* Whole decisions */

typedef struct { const Piece *piece; int thorough; double low[WHOLES + 1], high[WHOLES + 1]; } Task;

static void search(const Task *task, int level, Found *best);

static double solve_at(const Task *task, int level, double value, Found *best, Found *found)
{
    *found = *best;
    found->point[N + level] = value;
    search(task, level + 1, found);
    if (found->score < best->score) *best = *found;
    return found->score;
}

static double between(double near, double far)
{
    const int wide = near * far > 0 && most(near / far, far / near) > 4;
    const double step = wide ? copysign(sqrt(near * far), near) - near : 0.382 * (far - near);
    return near + copysign(most(floor(fabs(step)), 1), step);
}

/* Overwrites `best`, whose point holds the given values and the whole decisions before `level`. */
static void search(const Task *task, int level, Found *best)
{
    best->score = INFINITY, best->settled = 0;
    if (level >= WHOLES) {
        best_continuous(task->piece, task->thorough, best);
        return;
    }
    const double low = task->low[level], high = task->high[level], origin = clip(0, low, high);
    for (int side = high > 0 || low >= 0 ? 1 : -1; side >= (low < 0 ? -1 : 1); side -= 2) {
        const double room = side > 0 ? high - origin : origin - low;
        double rungs[LENGTH(LADDER)], padded[LENGTH(LADDER) + 2], *values = padded + 1;
        int at[LENGTH(LADDER)], count = 0, endless = 0;
        Found last, found;
        do {
            rungs[count] = origin + side * least(LADDER[count], room);
            values[count] = solve_at(task, level, rungs[count], best, &last);
        } while (LADDER[count++] < room && count < LENGTH(LADDER));

        for (int dip = 0, dip_count = dips(values, count, at); dip < dip_count; dip++) {
            const int i = at[dip];
            double left = rungs[(int)clip(i - side, 0, count - 1)], right = rungs[(int)clip(i + side, 0, count - 1)];
            double middle = rungs[i], score = values[i];
            endless = fabs(middle) >= LAST_WHOLE;
            while (!endless && most(middle - left, right - middle) > 1) {
                double loser = between(middle, middle - left > right - middle ? left : right);
                if (solve_at(task, level, loser, best, &found) < score) {
                    loser = middle;
                    middle = found.point[N + level], score = found.score;
                }
                *(loser < middle ? &left : &right) = loser;
            }
        }
        if (endless && last.score <= best->score + TIE * fabs(last.score)) *best = last;
    }
}

/* Columns start..stop of arrays that have `count` columns. */
void search_rows(int piece, int thorough, size_t start, size_t stop, size_t count,
                 const double *low, const double *high, double *points, double *scores, unsigned char *settled)
{
    for (size_t column = start; column < stop; column++) {
        Task task = {&pieces[piece], thorough, {0}, {0}};
        Found best;
        for (int j = 0; j < WHOLES; j++) task.low[j] = low[j * count + column], task.high[j] = high[j * count + column];
        for (int j = 0; j < ROWS; j++) best.point[j] = points[j * count + column];
        search(&task, 0, &best);
        for (int j = 0; j < N + WHOLES; j++) points[j * count + column] = best.point[j];
        scores[column] = best.score, settled[column] = best.settled;
    }
}
