/* @gives noise_at */
/* Noise in [-1, 1] that depends on the index alone. The mixing is that of SplitMix64. */
static real noise_at(uint64_t index) {
  uint64_t bits = (index + 1) * UINT64_C(0x9e3779b97f4a7c15);
  bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
  bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
  return (real)(int32_t)(bits >> 44) / (1 << 19) - 1;
}
