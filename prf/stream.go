//go:build !purego

package prf

// minStreamBlocks is the run that pays for setting up counter mode.
const minStreamBlocks = 24
