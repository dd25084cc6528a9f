//go:build cgo

// Libwinnow is Winnow as a C library, which winnow.h describes.
//
//	go build -buildmode=c-shared -o libwinnow.so ./cmd/libwinnow
//	go build -buildmode=c-archive -o libwinnow.a ./cmd/libwinnow
//
// c/example.c uses it, and check.sh builds and tests both forms.
package main

func main() {}
