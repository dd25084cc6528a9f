//go:build !purego

package fieldlanes

var AgreesWithPlain = agreesWithPlain
