#include "stream/objects/passages.h"

/* An object is clear of a border at this share of its longer side: more than its box jitters. */
static const float CLEAR = 1.f / 3;
/* Seconds that it has to stay across instead: the first time, and again before it has been clear.
 */
static const double STAY = 2;
static const double LONG_STAY = 30;

static size_t bit_of(const Borders *borders, int x, int y)
{
    return (size_t)y * (size_t)borders->width + (size_t)x;
}

SunderStatus sdr_add_zone(Borders *borders, Arena *arena, const uint8_t *mask, ptrdiff_t stride)
{
    if (borders->zone_count == SUNDER_MAX_ZONES)
        return SUNDER_ERR_LIMIT;
    uint8_t *bits = NULL;
    for (int y = 0; y < borders->height; y++)
        for (int x = 0; x < borders->width; x++) {
            if (!mask[y * stride + x])
                continue;
            if (!bits)
                bits = sdr_arena_alloc(arena, bit_of(borders, 0, borders->height) / 8 + 1, 1);
            if (!bits)
                return SUNDER_ERR_MEMORY;
            bits[bit_of(borders, x, y) / 8] |= (uint8_t)(1 << bit_of(borders, x, y) % 8);
        }
    if (!bits)
        return SUNDER_ERR_ARGUMENT;
    borders->zones[borders->zone_count++] = bits;
    return SUNDER_OK;
}

SunderStatus sdr_add_line(Borders *borders, Point from, Point to)
{
    if (borders->line_count == SUNDER_MAX_LINES)
        return SUNDER_ERR_LIMIT;
    if (!isnormal(distance(from, to)))
        return SUNDER_ERR_ARGUMENT;
    borders->lines[borders->line_count][0] = from;
    borders->lines[borders->line_count++][1] = to;
    return SUNDER_OK;
}

/* One object's step, and where its events go. */
typedef struct Step {
    EventQueue *events;
    const Borders *borders;
    int64_t object;
    Point from, to;
    SunderBox box;
    double time;
    float clearance;
} Step;

static void owe(Standing *standing, const Step *step, int owed)
{
    if (owed != standing->owed) {
        standing->since = step->time;
        standing->box = step->box;
    }
    standing->owed = owed;
}

static bool is_due(Standing *standing, const Step *step, bool clear)
{
    const bool stayed = step->time - standing->since >= (standing->lingering ? LONG_STAY : STAY);
    const bool due = standing->owed && (clear || stayed);
    standing->lingering = !clear && (due || standing->lingering);
    return due;
}

static void count(Standing *standing, const Step *step, SunderEventType type, int number)
{
    const SunderSide side = standing->owed > 0 ? SUNDER_SIDE_RIGHT : SUNDER_SIDE_LEFT;
    sdr_push_event(
        step->events, type,
        (SunderEvent){.start = standing->since,
                      .end = standing->since,
                      .box = standing->box,
                      .object = step->object,
                      .number = number,
                      .side = type == SUNDER_EVENT_LINE_CROSS ? side : SUNDER_SIDE_NONE});
    standing->owed = 0;
}

static void count_zone(Standing *standing, const Step *step, int zone)
{
    standing->inside = standing->owed > 0;
    count(standing, step, standing->inside ? SUNDER_EVENT_ZONE_ENTER : SUNDER_EVENT_ZONE_LEAVE,
          zone);
}

static bool is_in_zone(const Borders *borders, int zone, Point p)
{
    const size_t bit = bit_of(borders, iclamp((int)p.x, 0, borders->width - 1),
                              iclamp((int)p.y, 0, borders->height - 1));
    return borders->zones[zone][bit / 8] >> bit % 8 & 1;
}

static bool meets_zone(const Borders *borders, int zone, Point from, Point to, bool inside)
{
    const int steps = 1 + (int)distance(from, to);
    for (int i = 1; i <= steps; i++) {
        const float share = (float)i / (float)steps;
        const Point p = {mixf(from.x, to.x, share), mixf(from.y, to.y, share)};
        if (is_in_zone(borders, zone, p) == inside)
            return true;
    }
    return false;
}

static bool is_clear_of_zone(const Step *step, int zone, bool inside)
{
    static const Point RAYS[] = {{1, 0},  {0.7f, 0.7f},   {0, 1},  {-0.7f, 0.7f},
                                 {-1, 0}, {-0.7f, -0.7f}, {0, -1}, {0.7f, -0.7f}};
    for (const Point *ray = RAYS; ray < RAYS + sizeof RAYS / sizeof *RAYS; ray++) {
        const Point end = {step->to.x + step->clearance * ray->x,
                           step->to.y + step->clearance * ray->y};
        if (meets_zone(step->borders, zone, step->to, end, !inside))
            return false;
    }
    return true;
}

static void pass_zone(Standing *standing, const Step *step, int zone)
{
    const bool inside = is_in_zone(step->borders, zone, step->to);
    const bool clear = is_clear_of_zone(step, zone, inside);
    if (clear && !inside) {
        /* Nobody gets deep into a narrow zone, and a quick thing leaps it. */
        if (!standing->inside && meets_zone(step->borders, zone, standing->clear, step->to, true)) {
            owe(standing, step, 1);
            count_zone(standing, step, zone);
        }
        standing->clear = step->to;
    }
    owe(standing, step, inside - standing->inside);
    if (is_due(standing, step, clear))
        count_zone(standing, step, zone);
}

/* Positive if p lies to the right of the way from a to b, on a screen. */
static float side_of(Point a, Point b, Point p)
{
    return (b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x);
}

static float distance_to_line(const Point line[2], Point p)
{
    const Point along = {line[1].x - line[0].x, line[1].y - line[0].y};
    const float share = clampf(((p.x - line[0].x) * along.x + (p.y - line[0].y) * along.y) /
                                   (along.x * along.x + along.y * along.y),
                               0, 1);
    return distance(p, (Point){line[0].x + share * along.x, line[0].y + share * along.y});
}

static void pass_line(Standing *standing, const Step *step, int number)
{
    const Point *line = step->borders->lines[number];
    const int turn =
        (side_of(line[0], line[1], step->to) > 0) - (side_of(line[0], line[1], step->from) > 0);
    if (turn &&
        side_of(step->from, step->to, line[0]) * side_of(step->from, step->to, line[1]) <= 0)
        owe(standing, step, iclamp(standing->owed + turn, -1, 1));
    if (is_due(standing, step, distance_to_line(line, step->to) >= step->clearance))
        count(standing, step, SUNDER_EVENT_LINE_CROSS, number);
}

void sdr_pass(Passages *passages, EventQueue *events, const Borders *borders, SunderBox box,
              double time)
{
    /* In the box's last row of pixels, so that a zone down to the picture's edge holds it. */
    const Point place = {(float)box.x + (float)box.width / 2, (float)(box.y + box.height) - 0.5f};
    const Step step = {events,
                       borders,
                       passages->object,
                       passages->placed ? passages->place : place,
                       place,
                       box,
                       time,
                       CLEAR * (float)imax(box.width, box.height)};
    for (int zone = 0; zone < borders->zone_count; zone++) {
        Standing *standing = &passages->zones[zone];
        if (!passages->placed)
            standing->clear = place;
        pass_zone(standing, &step, zone);
    }
    for (int line = 0; line < borders->line_count; line++)
        pass_line(&passages->lines[line], &step, line);
    passages->place = place;
    passages->placed = true;
}

void sdr_pass_away(Passages *passages, EventQueue *events, const Borders *borders, SunderBox box,
                   double time)
{
    const Step step = {.events = events, .object = passages->object, .box = box, .time = time};
    for (int line = 0; line < borders->line_count; line++)
        if (passages->lines[line].owed)
            count(&passages->lines[line], &step, SUNDER_EVENT_LINE_CROSS, line);
    for (int zone = 0; zone < borders->zone_count; zone++) {
        Standing *standing = &passages->zones[zone];
        if (standing->owed)
            count_zone(standing, &step, zone);
        if (standing->inside) {
            owe(standing, &step, -1);
            count_zone(standing, &step, zone);
        }
    }
}
