/* Prints the non-zero slots of a ciphertext that SEAL saved, and their payloads, by way of
 * a digest.
 *
 *     example PARAMETERS SECRET-KEY CIPHERTEXT SLOTS */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "winnow.h"

static winnow_error error;

static void check(winnow_status status) {
    if (status != WINNOW_OK) {
        fprintf(stderr, "error %d: %s\n", (int)status, error.message);
        exit(1);
    }
}

/* Each file's bytes last until the next is read: Winnow keeps none of them. */
static winnow_view read_file(const char *path) {
    static uint8_t buffer[1 << 24];
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        perror(path);
        exit(1);
    }
    size_t size = fread(buffer, 1, sizeof buffer, file);
    fclose(file);
    return (winnow_view){buffer, size};
}

int main(int argc, char **argv) {
    static winnow_view payloads[1 << 16];
    size_t length = argc == 5 ? strtoul(argv[4], NULL, 10) : 0;
    if (length == 0 || length > sizeof payloads / sizeof *payloads) {
        fputs("usage: example PARAMETERS SECRET-KEY CIPHERTEXT SLOTS\n", stderr);
        return 2;
    }

    /* Both sides make the scheme and the plan. */
    winnow_handle scheme, plan, client, server;
    check(winnow_scheme_from_seal(read_file(argv[1]), 0, &scheme, &error));
    check(winnow_plan_new(scheme, &(winnow_plan_parameters){.length = length, .max_nonzero = 10, .payload_bytes = 4}, &plan, &error));

    /* The key's owner sends its evaluation keys, once. */
    winnow_bytes keys, digest;
    check(winnow_client_from_seal(scheme, read_file(argv[2]), &client, &error));
    check(winnow_evaluation_keys(client, 0, &keys, &error));

    /* The server has a payload in the clear for each entry, and no secret. */
    for (size_t i = 0; i < length; i++) {
        payloads[i] = i % 2 ? (winnow_view){(const uint8_t *)"odd", 3} : (winnow_view){(const uint8_t *)"even", 4};
    }
    check(winnow_server_new(scheme, (winnow_view){keys.data, keys.size}, &server, &error));
    winnow_ciphertext ciphertext = {.seal = read_file(argv[3])};
    winnow_job job = {.ciphertexts = &ciphertext, .count = 1, .payloads = payloads, .payload_count = length};
    check(winnow_compress(server, plan, &job, &digest, &error));

    winnow_entries entries;
    check(winnow_decompress(client, plan, (winnow_view){digest.data, digest.size}, &entries, &error));
    for (size_t i = 0; i < entries.count; i++) {
        const winnow_entry *e = &entries.data[i];
        printf("%zu,%" PRIu64 ",%.*s\n", e->index, e->value, (int)e->payload.size, (const char *)e->payload.data);
    }

    winnow_free(entries.data);
    winnow_free(digest.data);
    winnow_free(keys.data);
    const winnow_handle handles[] = {scheme, plan, client, server};
    for (size_t i = 0; i < sizeof handles / sizeof *handles; i++) {
        check(winnow_close(handles[i], &error));
    }
    return 0;
}
