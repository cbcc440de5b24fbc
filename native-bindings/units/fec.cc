#include "../kernels/fec/codebook.cc"
#include "../kernels/fec/ordered_statistics.cc"
#include "../kernels/fec/product_decoder.cc"
