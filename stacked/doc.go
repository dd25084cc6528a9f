// Package stacked implements stacked invertible Bloom lookup tables.
package stacked
