/* add_to_cell for AVX2 and AVX-512, with no branch: repeats come too irregularly to predict. */

KERNEL void add_to_cell(int32_t *cell, const int32_t *addition) {
    __m128i old = _mm_load_si128((const __m128i *)cell);
    __m128i added = _mm_load_si128((const __m128i *)addition);
    __m128i repeat = _mm_broadcastw_epi16(_mm_cmpeq_epi16(old, added));
    __m128i sum = _mm_add_epi64(_mm_blend_epi16(old, _mm_setzero_si128(), 1), added);
    _mm_store_si128((__m128i *)cell, _mm_blendv_epi8(sum, old, repeat));
}
