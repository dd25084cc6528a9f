/* cgo cannot write const. With these names its prototypes equal winnow.h's, so the
 * compiler checks one against the other. */
#include <stdlib.h>
#include <string.h>

#include "winnow.h"

typedef const winnow_parameters const_parameters;
typedef const winnow_plan_parameters const_plan_parameters;
typedef const winnow_ciphertext const_ciphertext;
typedef const winnow_job const_job;
typedef const winnow_view const_view;
typedef const uint64_t const_number;
typedef const uint64_t *const const_row;
