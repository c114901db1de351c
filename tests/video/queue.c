#include "video/queue.h"

#include <pthread.h>

#include "check.h"

enum { ITEMS = 20000, CAPACITY = 3 };

static void *produce(void *queue)
{
    for (int i = 0; i < ITEMS && queue_push(queue, &i); i++)
        continue;
    queue_close(queue);
    return NULL;
}

static void items_arrive_in_order_and_within_bounds(void)
{
    Queue *queue = queue_new(CAPACITY, sizeof(int));
    pthread_t thread;
    REQUIRE(queue && pthread_create(&thread, NULL, produce, queue) == 0);
    int count = 0, wrong = 0;
    for (int item; queue_pop(queue, &item, QUEUE_FOREVER) == QUEUE_ITEM; count++)
        wrong += item != count || queue_length(queue) > CAPACITY;
    CHECK(count == ITEMS && !wrong);
    pthread_join(thread, NULL);
    queue_free(&queue);
}

static void closing_frees_a_waiting_producer(void)
{
    Queue *queue = queue_new(CAPACITY, sizeof(int));
    int item;
    pthread_t thread;
    REQUIRE(queue);
    CHECK(queue_pop(queue, &item, 0.01) == QUEUE_EMPTY);
    REQUIRE(pthread_create(&thread, NULL, produce, queue) == 0);
    CHECK(queue_pop(queue, &item, QUEUE_FOREVER) == QUEUE_ITEM);
    queue_close(queue);
    pthread_join(thread, NULL);
    CHECK(queue_length(queue) <= CAPACITY && !queue_push(queue, &item));
    queue_free(&queue);
}

int main(void)
{
    RUN(items_arrive_in_order_and_within_bounds);
    RUN(closing_frees_a_waiting_producer);
    return summary();
}
