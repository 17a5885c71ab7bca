/* Marks what the libraries export. */
#pragma once

#if defined(__GNUC__)
#define QW_API __attribute__((visibility("default")))
#else
#define QW_API
#endif
