/* Winnow for C and C++: compress sparse vectors of any library's BFV or BGV ciphertexts.
 * docs/libraries.md is the manual, and package he/rns describes each field in full.
 *
 * Ownership. Winnow only reads what you pass, and keeps no pointer after a call returns.
 * You own each handle, until winnow_close, and each result, until winnow_free.
 * Errors. A call that fails zeroes its handle or result, and explains itself in *error,
 * which may be NULL. A NULL that is needed and a wrong or closed handle are errors.
 * Threads. Any call may run beside any other, on the same handles.
 * Structs. Start from {0}: a zero field has its default. */
#ifndef WINNOW_H
#define WINNOW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    WINNOW_OK,
    WINNOW_ERR_PARAMS,      /* an argument is missing or out of range */
    WINNOW_ERR_HANDLE,      /* a handle is closed, unknown or of another kind */
    WINNOW_ERR_INSECURE,    /* the parameters or the key are below 128 bits of security */
    WINNOW_ERR_MISMATCH,    /* objects of different parameters, plans or seeds */
    WINNOW_ERR_CIPHERTEXT,  /* CKKS, seeded, not relinearised, or no ciphertext at all */
    WINNOW_ERR_WRONG_KEY,   /* a digest for another key */
    WINNOW_ERR_MISSING_KEY, /* the evaluation keys lack one that the plan needs */
    WINNOW_ERR_NOISE,       /* too little noise budget, or a stranger's ciphertexts */
    WINNOW_ERR_VALUE_RANGE, /* a value above the plan's largest */
    WINNOW_ERR_TOO_MANY,    /* more non-zero entries than max_nonzero */
    WINNOW_ERR_INCOMPLETE,  /* the digest lacks some shards */
    WINNOW_ERR_OVERLAP,     /* a shard was given twice */
    WINNOW_ERR_CORRUPT,     /* bytes that are truncated, altered or of another kind */
    WINNOW_ERR_VERSION,     /* bytes in a format that this release does not read */
    WINNOW_ERR_INTERNAL     /* a fault in Winnow */
} winnow_status;

typedef struct { char message[512]; } winnow_error;
typedef uint64_t winnow_handle; /* a scheme, client, server or plan; never 0 */
typedef struct { const uint8_t *data; size_t size; } winnow_view; /* memory that is lent */
typedef struct { uint8_t *data; size_t size; } winnow_bytes;      /* winnow_free(data) */

winnow_status winnow_close(winnow_handle handle, winnow_error *error); /* in any order; 0 is fine */
void winnow_free(void *result);                                        /* NULL is fine */

/* Schemes. flags is 0, or a sum of these. */
enum { WINNOW_ALLOW_INSECURE = 1, WINNOW_ALLOW_SPARSE_SECRET = 2, WINNOW_RECORD_IN_SLOTS = 4, WINNOW_RECORD_IN_COEFFICIENTS = 8 };
enum { WINNOW_LATTIGO = 1, WINNOW_SEAL_BFV, WINNOW_SEAL_BGV, WINNOW_OPENFHE_BFV }; /* libraries */
enum { WINNOW_HIGH_BITS = 1, WINNOW_LOW_BITS, WINNOW_OVER_P };                     /* forms */

typedef struct {
    int library;         /* or 0, with form and generator in its place */
    int form, generator; /* where the message lies, and the order of slots */
    int log_n;
    uint64_t plaintext_modulus;
    const uint64_t *primes; /* a fresh ciphertext's */
    size_t prime_count;
    const uint64_t *special_primes; /* those that only keys have */
    size_t special_count;
    uint64_t plaintext_root; /* 0 and NULL: the library's, or else the smallest */
    const uint64_t *roots;   /* prime_count of them */
    double secret_deviation, error_deviation; /* 0: a uniform ternary secret, and 3.2 */
} winnow_parameters;

winnow_status winnow_scheme_new(const winnow_parameters *parameters, unsigned flags, winnow_handle *scheme, winnow_error *error);
winnow_status winnow_scheme_from_seal(winnow_view parameters, unsigned flags, winnow_handle *scheme, winnow_error *error);

/* A ciphertext is residues, or else one that SEAL saved. */
typedef struct {
    const uint64_t *const *rows; /* N residues each: c0 for each prime, and then c1 */
    size_t primes;               /* at its level */
    uint64_t scale;              /* its scale or correction factor; may be 0 under WINNOW_HIGH_BITS */
    bool ntt;
    winnow_view seal;
} winnow_ciphertext;

/* The key's owner. secret has a row of N residues for each of the first few primes. */
enum { WINNOW_SECRET_NTT, WINNOW_SECRET_MONTGOMERY_NTT, WINNOW_SECRET_COEFFICIENTS };
winnow_status winnow_client_new(winnow_handle scheme, const uint64_t *const *secret, size_t primes, int secret_form, winnow_handle *client, winnow_error *error);
winnow_status winnow_client_from_seal(winnow_handle scheme, winnow_view secret_key, winnow_handle *client, winnow_error *error);
/* Makes the public keys that a server needs for plan or, if that is 0, for any that is not private. */
winnow_status winnow_evaluation_keys(winnow_handle client, winnow_handle plan, winnow_bytes *keys, winnow_error *error);
/* Checks a description: slots are all that your library decrypts from ciphertext. */
winnow_status winnow_compare(winnow_handle client, const winnow_ciphertext *ciphertext, const uint64_t *slots, size_t count, winnow_error *error);
/* Measures a plan's noise_budget, or gives -1 if it is spent. */
winnow_status winnow_noise_budget(winnow_handle client, const winnow_ciphertext *ciphertext, int *bits, winnow_error *error);

winnow_status winnow_server_new(winnow_handle scheme, winnow_view keys, winnow_handle *server, winnow_error *error);

/* Plans. The same parameters give the same plan on either side. */
typedef struct {
    size_t length, max_nonzero; /* required */
    size_t payload_bytes;       /* the longest payload */
    uint64_t max_value;         /* 0: any */
    int failure_bits;           /* 0: 40 */
    int noise_budget;           /* SEAL's invariant_noise_budget less 3; more allows faster methods */
    bool selector;              /* every value is 0 or 1 */
    int privacy_bits;           /* 0: not private; 40 is usual; state noise_budget too */
    const char *code;           /* NULL, or a name such as "syndrome" */
} winnow_plan_parameters;

typedef struct {
    size_t ciphertexts, digest_bytes;
    int noise_budget;    /* the bits that each ciphertext must have */
    double failure_log2; /* the bound on failure */
} winnow_plan_figures;

winnow_status winnow_plan_new(winnow_handle scheme, const winnow_plan_parameters *parameters, winnow_handle *plan, winnow_error *error);
winnow_status winnow_plan_describe(winnow_handle plan, winnow_plan_figures *figures, winnow_error *error);

/* A whole vector, or a shard of it for winnow_merge. */
typedef struct {
    const winnow_ciphertext *ciphertexts;
    size_t count;
    size_t first;                /* the position of ciphertexts[0] in the vector */
    const winnow_view *payloads; /* one for each entry that these ciphertexts hold */
    size_t payload_count;
    const uint8_t *seed;         /* shards share 32 bytes, drawn once the vector is fixed; NULL: random */
    int threads;                 /* 0: one for each core */
} winnow_job;

winnow_status winnow_compress(winnow_handle server, winnow_handle plan, const winnow_job *job, winnow_bytes *digest, winnow_error *error);
winnow_status winnow_merge(winnow_handle scheme, const winnow_view *digests, size_t count, winnow_bytes *merged, winnow_error *error);

typedef struct {
    size_t index;
    uint64_t value;
    winnow_view payload;
    const uint64_t *record; /* all of a plaintext's values, where entries are records */
} winnow_entry;
typedef struct { winnow_entry *data; size_t count; } winnow_entries; /* winnow_free(data) frees all */

/* Refuses a digest of another plan. Never let the server learn whether it failed. */
winnow_status winnow_decompress(winnow_handle client, winnow_handle plan, winnow_view digest, winnow_entries *entries, winnow_error *error);

#ifdef __cplusplus
}
#endif
#endif
