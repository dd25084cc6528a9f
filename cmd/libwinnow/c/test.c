/* Tests the library through its header, on OpenFHE's residues and SEAL's files. It runs
 * in the repository's root. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "winnow.h"

#define OPENFHE "he/rns/testdata/openfhe/"
#define SEAL "he/seal/testdata/"
#define ASSERT(condition) require(condition, __LINE__)
#define OK(call) ASSERT((call) == WINNOW_OK && error.message[0] == 0)
#define FAILS(status, words, call) ASSERT((call) == WINNOW_ERR_##status && strstr(error.message, words))

enum { N = 8192, ENTRIES = 7, LENGTH = 2 * N - 1 };
static const uint64_t primes[] = {1125899906826241, 1125899906629633, 1125899905744897};
static const winnow_parameters openfhe = {.library = WINNOW_OPENFHE_BFV, .log_n = 13, .plaintext_modulus = 786433, .primes = primes, .prime_count = 3};
/* As OpenFHE decrypts them. */
static const size_t indices[ENTRIES] = {0, 1, 5, 4095, 4096, 4099, 8191};
static const uint64_t values[ENTRIES] = {4, 9, 49, 356409, 357604, 361201, 243049};
static const uint8_t seed[32] = {1};

static _Thread_local winnow_error error;
static const uint64_t *rows[6];
static const winnow_ciphertext product = {.rows = rows, .primes = 3, .ntt = true};
static uint64_t slots[N];

static void require(bool condition, int line) {
    if (!condition) {
        fprintf(stderr, "test.c:%d: failed, with the message \"%s\"\n", line, error.message);
        exit(1);
    }
}

static winnow_bytes load(const char *path) {
    FILE *file = fopen(path, "rb");
    winnow_bytes bytes = {malloc(1 << 20), 0};
    ASSERT(file != NULL && bytes.data != NULL);
    bytes.size = fread(bytes.data, 1, 1 << 20, file);
    fclose(file);
    return bytes;
}

/* Spoils memory that Winnow must not have kept. */
static void spoil(winnow_bytes bytes) { memset(bytes.data, 0xff, bytes.size); }

static winnow_view view(winnow_bytes bytes) { return (winnow_view){bytes.data, bytes.size}; }

typedef struct { winnow_handle scheme, client, server; } parties;

static parties make_parties(winnow_parameters parameters, unsigned flags) {
    parties p;
    winnow_bytes secret = load(OPENFHE "secret.bin"), keys;
    const uint64_t *row = (const void *)secret.data;
    uint64_t lent[3];
    parameters.primes = memcpy(lent, primes, sizeof lent);
    OK(winnow_scheme_new(&parameters, flags, &p.scheme, &error));
    memset(lent, 0, sizeof lent);
    FAILS(MISMATCH, "form is NTT", winnow_client_new(p.scheme, &row, 1, WINNOW_SECRET_COEFFICIENTS, &p.client, &error));
    OK(winnow_client_new(p.scheme, &row, 1, WINNOW_SECRET_NTT, &p.client, &error));
    spoil(secret);
    free(secret.data);
    OK(winnow_evaluation_keys(p.client, 0, &keys, &error));
    OK(winnow_server_new(p.scheme, view(keys), &p.server, &error));
    spoil(keys);
    winnow_free(keys.data);
    return p;
}

typedef struct { winnow_handle server, plan; winnow_job job; winnow_bytes digest; } shard;

static void *compress_shard(void *argument) {
    shard *s = argument;
    OK(winnow_compress(s->server, s->plan, &s->job, &s->digest, &error));
    return NULL;
}

/* The vector is OpenFHE's twice, less its last slot. Each thread takes one ciphertext. */
static void test_shards_with_payloads(parties p) {
    static const uint8_t text[] = "abcdefghijklmnopqrstuvwxyz0123456789";
    static winnow_view payloads[LENGTH];
    for (size_t i = 0; i < LENGTH; i++) {
        payloads[i] = (winnow_view){text + i % 26, i % 10};
    }
    int budget;
    winnow_handle plan;
    winnow_plan_figures figures;
    OK(winnow_noise_budget(p.client, &product, &budget, &error));
    OK(winnow_plan_new(p.scheme, &(winnow_plan_parameters){.length = LENGTH, .max_nonzero = 13, .payload_bytes = 9, .noise_budget = budget}, &plan, &error));
    OK(winnow_plan_describe(plan, &figures, &error));
    ASSERT(budget == 70 && figures.ciphertexts == 2 && figures.noise_budget <= budget && figures.failure_log2 <= -40);

    shard shards[2];
    pthread_t threads[2];
    for (size_t i = 0; i < 2; i++) {
        shards[i] = (shard){p.server, plan, {&product, 1, i, payloads + i * N, N - i, seed, 0}, {0}};
        ASSERT(pthread_create(&threads[i], NULL, compress_shard, &shards[i]) == 0);
    }
    ASSERT(pthread_join(threads[0], NULL) == 0 && pthread_join(threads[1], NULL) == 0);
    const winnow_view parts[] = {view(shards[1].digest), view(shards[0].digest), view(shards[0].digest)};
    winnow_bytes digest;
    winnow_entries entries;
    FAILS(INCOMPLETE, "", winnow_decompress(p.client, plan, parts[0], &entries, &error));
    FAILS(OVERLAP, "twice", winnow_merge(p.scheme, parts, 3, &digest, &error));
    OK(winnow_merge(p.scheme, parts, 2, &digest, &error));
    OK(winnow_decompress(p.client, plan, view(digest), &entries, &error));
    ASSERT(digest.size == figures.digest_bytes && entries.count == 13);
    for (size_t i = 0; i < entries.count; i++) {
        winnow_entry e = entries.data[i];
        ASSERT(e.index == i / ENTRIES * N + indices[i % ENTRIES] && e.value == values[i % ENTRIES] && e.record == NULL);
        ASSERT(e.payload.size == e.index % 10 && memcmp(e.payload.data, text + e.index % 26, e.payload.size) == 0);
    }
    winnow_free(entries.data);
    digest.size--;
    FAILS(CORRUPT, "truncated", winnow_decompress(p.client, plan, view(digest), &entries, &error));
    ASSERT(entries.data == NULL && entries.count == 0);
    winnow_free(digest.data);
    winnow_free(shards[0].digest.data);
    winnow_free(shards[1].digest.data);

    winnow_job *job = &shards[0].job;
    payloads[3].data = NULL;
    FAILS(PARAMS, "a payload is NULL", winnow_compress(p.server, plan, job, &digest, &error));
    job->payload_count--;
    FAILS(MISMATCH, "8191 payloads", winnow_compress(p.server, plan, job, &digest, &error));
    job->seed = NULL;
    FAILS(MISMATCH, "needs the seed", winnow_compress(p.server, plan, job, &digest, &error));
    job->first = SIZE_MAX;
    FAILS(MISMATCH, "the plan has 2", winnow_compress(p.server, plan, job, &digest, &error));
}

static winnow_status round_trip(parties p, winnow_plan_parameters parameters, winnow_ciphertext ciphertext, winnow_entries *entries) {
    winnow_handle plan;
    winnow_bytes digest;
    OK(winnow_plan_new(p.scheme, &parameters, &plan, &error));
    winnow_status status = winnow_compress(p.server, plan, &(winnow_job){.ciphertexts = &ciphertext, .count = 1}, &digest, &error);
    if (status == WINNOW_OK) {
        status = winnow_decompress(p.client, plan, view(digest), entries, &error);
    }
    winnow_free(digest.data);
    return status;
}

/* OpenFHE's ciphertext has the budget for 20 bits of privacy, and not for 60. */
static void test_private(parties p) {
    winnow_plan_parameters parameters = {.length = N, .max_nonzero = ENTRIES, .noise_budget = 70, .privacy_bits = 60};
    winnow_handle plan;
    winnow_bytes keys;
    winnow_entries entries;
    FAILS(NOISE, "", winnow_plan_new(p.scheme, &parameters, &plan, &error));
    parameters.privacy_bits = 20;
    FAILS(MISSING_KEY, "private", round_trip(p, parameters, product, &entries));
    OK(winnow_plan_new(p.scheme, &parameters, &plan, &error));
    OK(winnow_evaluation_keys(p.client, plan, &keys, &error));
    OK(winnow_server_new(p.scheme, view(keys), &p.server, &error));
    OK(round_trip(p, parameters, product, &entries));
    ASSERT(entries.count == ENTRIES && entries.data[0].index == indices[0] && entries.data[0].value == values[0]);
    winnow_free(entries.data);
    winnow_free(keys.data);
}

static void test_bad_vectors(parties p) {
    winnow_entries entries;
    const winnow_plan_parameters plan = {.length = N, .max_nonzero = ENTRIES};
    FAILS(TOO_MANY, "", round_trip(p, (winnow_plan_parameters){.length = N, .max_nonzero = 2}, product, &entries));
    FAILS(VALUE_RANGE, "", round_trip(p, (winnow_plan_parameters){.length = N, .max_nonzero = 9, .max_value = 9, .code = "stacked"}, product, &entries));
    FAILS(NOISE, "", round_trip(p, plan, (winnow_ciphertext){.rows = rows, .primes = 3}, &entries));
    FAILS(PARAMS, "primes is 4", round_trip(p, plan, (winnow_ciphertext){.rows = rows, .primes = 4}, &entries));
    static const uint64_t unreduced[N] = {UINT64_MAX};
    FAILS(MISMATCH, "not below the prime", round_trip(p, plan, (winnow_ciphertext){.rows = (const uint64_t *[]){rows[0], unreduced}, .primes = 1}, &entries));
    FAILS(PARAMS, "a row is NULL", round_trip(p, plan, (winnow_ciphertext){.rows = (const uint64_t *[]){rows[0], NULL}, .primes = 1}, &entries));
    FAILS(PARAMS, "either rows or seal", round_trip(p, plan, (winnow_ciphertext){0}, &entries));
}

static void test_records(void) {
    winnow_entries entries = {0};
    OK(round_trip(make_parties(openfhe, WINNOW_RECORD_IN_SLOTS), (winnow_plan_parameters){.length = 1, .max_nonzero = 1}, product, &entries));
    ASSERT(entries.count == 1 && memcmp(entries.data[0].record, slots, sizeof slots) == 0);
    winnow_free(entries.data);
}

static void test_descriptions(parties p) {
    OK(winnow_compare(p.client, &product, slots, N, &error));
    winnow_parameters own = openfhe;
    own.form = WINNOW_HIGH_BITS;
    own.generator = 3;
    FAILS(PARAMS, "either library", winnow_scheme_new(&own, 0, &p.scheme, &error));
    own.library = 0;
    FAILS(MISMATCH, "another order", winnow_compare(make_parties(own, 0).client, &product, slots, N, &error));
    own.error_deviation = 1;
    FAILS(INSECURE, "the error", winnow_scheme_new(&own, 0, &p.scheme, &error));
    own.roots = (const uint64_t[]){1, 2, 3};
    FAILS(PARAMS, "does not have order", winnow_scheme_new(&own, 0, &p.scheme, &error));
}

static void test_seal(void) {
    parties p;
    int budget;
    winnow_bytes parameters = load(SEAL "bfv/parameters"), secret = load(SEAL "bfv/secret"), seeded = load(SEAL "refused/seeded"), three = load(SEAL "bfv/vector");
    FAILS(INSECURE, "ring degree", winnow_scheme_from_seal(view(parameters), 0, &p.scheme, &error));
    OK(winnow_scheme_from_seal(view(parameters), WINNOW_ALLOW_INSECURE, &p.scheme, &error));
    OK(winnow_client_from_seal(p.scheme, view(secret), &p.client, &error));
    FAILS(CIPHERTEXT, "seeded", winnow_noise_budget(p.client, &(winnow_ciphertext){.seal = view(seeded)}, &budget, &error));
    FAILS(CORRUPT, "bytes follow", winnow_noise_budget(p.client, &(winnow_ciphertext){.seal = view(three)}, &budget, &error));
    FAILS(CORRUPT, "empty", winnow_noise_budget(p.client, &(winnow_ciphertext){.seal = {three.data, 0}}, &budget, &error));
    parameters.data[3] = 3;
    FAILS(VERSION, "SEAL 3", winnow_scheme_from_seal(view(parameters), 0, &p.scheme, &error));
    free(parameters.data);
    free(secret.data);
    free(seeded.data);
    free(three.data);
}

static void test_nulls_and_handles(parties p) {
    winnow_handle made = 7, plan;
    winnow_bytes bytes;
    const winnow_view none = {NULL, 9};
    OK(winnow_plan_new(p.scheme, &(winnow_plan_parameters){.length = 1, .max_nonzero = 1}, &plan, &error));
    FAILS(PARAMS, "NULL", winnow_scheme_new(NULL, 0, &made, &error));
    ASSERT(made == 0 && winnow_scheme_new(NULL, 0, NULL, NULL) == WINNOW_ERR_PARAMS);
    FAILS(PARAMS, "flags", winnow_scheme_new(&openfhe, 12, &made, &error));
    FAILS(PARAMS, "NULL", winnow_scheme_from_seal(none, 0, &made, &error));
    FAILS(PARAMS, "NULL", winnow_client_new(p.scheme, NULL, 1, 0, &made, &error));
    FAILS(PARAMS, "secret_form", winnow_client_new(p.scheme, rows, 1, 3, &made, &error));
    FAILS(PARAMS, "NULL", winnow_client_from_seal(p.scheme, none, &made, &error));
    FAILS(PARAMS, "NULL", winnow_evaluation_keys(p.client, 0, NULL, &error));
    FAILS(PARAMS, "NULL", winnow_compare(p.client, &product, NULL, N, &error));
    FAILS(PARAMS, "rows", winnow_compare(p.client, NULL, slots, N, &error));
    FAILS(PARAMS, "NULL", winnow_server_new(p.scheme, none, &made, &error));
    FAILS(PARAMS, "elements", winnow_server_new(p.scheme, (winnow_view){seed, SIZE_MAX}, &made, &error));
    FAILS(PARAMS, "NULL", winnow_plan_new(p.scheme, NULL, &made, &error));
    FAILS(PARAMS, "above", winnow_plan_new(p.scheme, &(winnow_plan_parameters){.length = SIZE_MAX}, &made, &error));
    FAILS(PARAMS, "NULL", winnow_compress(p.server, plan, NULL, &bytes, &error));
    FAILS(PARAMS, "NULL", winnow_compress(p.server, plan, &(winnow_job){.count = 1}, &bytes, &error));
    FAILS(PARAMS, "NULL", winnow_merge(p.scheme, NULL, 1, &bytes, &error));
    FAILS(PARAMS, "a digest", winnow_merge(p.scheme, NULL, 0, &bytes, &error));

    static char code[2000];
    memset(code, 'x', sizeof code - 1);
    FAILS(PARAMS, "xxx", winnow_plan_new(p.scheme, &(winnow_plan_parameters){.length = 1, .max_nonzero = 1, .code = code}, &made, &error));
    ASSERT(strlen(error.message) == sizeof error.message - 1);

    FAILS(HANDLE, "no open client", winnow_evaluation_keys(p.server, 0, &bytes, &error));
    FAILS(HANDLE, "no open plan", winnow_compress(p.server, 0, &(winnow_job){0}, &bytes, &error));
    OK(winnow_close(p.scheme, &error));
    OK(winnow_compare(p.client, &product, slots, N, &error));
    FAILS(HANDLE, "no open scheme", winnow_merge(p.scheme, &none, 1, &bytes, &error));
    FAILS(HANDLE, "not open", winnow_close(p.scheme, &error));
    OK(winnow_close(0, &error));
}

int main(void) {
    winnow_bytes residues = load(OPENFHE "ciphertext.bin");
    for (size_t i = 0; i < 6; i++) {
        rows[i] = (const void *)(residues.data + i * sizeof slots);
    }
    for (size_t i = 0; i < ENTRIES; i++) {
        slots[indices[i]] = values[i];
    }
    parties p = make_parties(openfhe, 0);
    test_shards_with_payloads(p);
    test_private(p);
    test_bad_vectors(p);
    test_records();
    test_descriptions(p);
    test_seal();
    test_nulls_and_handles(p);
    free(residues.data);
    return 0;
}
