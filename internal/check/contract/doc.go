// Package contract asks every question of every family with every model. It takes
// all three lists from the product, so whatever is added there is tested here.
//
// By default each question meets every family and every model, but not every pair
// of the two. The flag -all tries those too.
package contract
