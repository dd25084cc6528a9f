/* The C side of "benchmark adapters". It reads parameters, keys and lattigo's residues from
 * standard input. Then, for each further byte, it plans and compresses, and writes the
 * nanoseconds that took, the digest's size and the digest. Numbers have 64 bits. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "winnow.h"

static winnow_error error = {"reading, writing or allocating failed"};

static void require(bool condition) {
    if (!condition) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
}

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    require(memory != NULL);
    return memory;
}

static void *receive(size_t count, size_t size) {
    void *memory = allocate(count, size);
    require(fread(memory, size, count, stdin) == count);
    return memory;
}

static uint64_t nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

int main(void) {
    enum { LOG_N, MODULUS, PRIMES, SPECIAL, LENGTH, MAX_NONZERO, CIPHERTEXTS, KEY_BYTES, FIELDS };
    const uint64_t *header = receive(FIELDS, 8), *moduli = receive(header[PRIMES] + header[SPECIAL], 8);
    const winnow_parameters parameters = {
        .library = WINNOW_LATTIGO, .log_n = (int)header[LOG_N], .plaintext_modulus = header[MODULUS],
        .primes = moduli, .prime_count = header[PRIMES], .special_primes = moduli + header[PRIMES], .special_count = header[SPECIAL],
    };
    const winnow_view keys = {receive(header[KEY_BYTES], 1), header[KEY_BYTES]};
    winnow_ciphertext *ciphertexts = allocate(header[CIPHERTEXTS], sizeof *ciphertexts);
    for (size_t i = 0; i < header[CIPHERTEXTS]; i++) {
        const uint64_t **rows = allocate(2 * header[PRIMES], sizeof *rows);
        for (size_t row = 0; row < 2 * header[PRIMES]; row++) {
            rows[row] = receive((size_t)1 << header[LOG_N], 8);
        }
        ciphertexts[i] = (winnow_ciphertext){.rows = rows, .primes = header[PRIMES], .scale = 1, .ntt = true};
    }
    winnow_handle scheme, server, plan;
    require(winnow_scheme_new(&parameters, 0, &scheme, &error) == WINNOW_OK);
    require(winnow_server_new(scheme, keys, &server, &error) == WINNOW_OK);

    while (getchar() != EOF) {
        winnow_bytes digest;
        uint64_t start = nanoseconds();
        require(winnow_plan_new(scheme, &(winnow_plan_parameters){.length = header[LENGTH], .max_nonzero = header[MAX_NONZERO]}, &plan, &error) == WINNOW_OK);
        require(winnow_compress(server, plan, &(winnow_job){.ciphertexts = ciphertexts, .count = header[CIPHERTEXTS]}, &digest, &error) == WINNOW_OK);
        const uint64_t reply[] = {nanoseconds() - start, digest.size};
        require(fwrite(reply, sizeof reply, 1, stdout) == 1 && fwrite(digest.data, digest.size, 1, stdout) == 1 && fflush(stdout) == 0);
        winnow_free(digest.data);
        require(winnow_close(plan, &error) == WINNOW_OK);
    }
    return 0;
}
