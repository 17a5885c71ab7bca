// Values, with the expected ones worked out from the PTX manual's definitions.
#include "fixture.hpp"

namespace qw::sim::selftest {

using Instructions = Simulator;

struct ValueCase {
  const char* code;
  std::uint64_t expected;
};

TEST_F(Instructions, ThirtyTwoBitResults) {
  const ValueCase cases[] = {
      {"mul.hi.s32 %r0, -2, 0x40000001;", 0xFFFFFFFF},
      {"mul.hi.u32 %r0, -2, 0x40000001;", 0x40000000},
      {"mad.hi.u32 %r0, 0x10000, 0x30000, 4;", 7},
      {"mul24.lo.s32 %r0, 0xFFFFFF, 5;", 0xFFFFFFFB},
      {"div.s32 %r0, -7, 2;", 0xFFFFFFFD},
      {"rem.s32 %r0, -7, 2;", 0xFFFFFFFF},
      {"div.s32 %r0, 0x80000000, -1;", 0x80000000},
      {"min.u32 %r0, -1, 3;", 3},
      {"min.s32 %r0, -1, 3;", 0xFFFFFFFF},
      {"abs.s32 %r0, -9;", 9},
      {"add.cc.u32 %r1, -1, 1; addc.u32 %r0, 5, 5;", 11},
      {"sub.cc.u32 %r1, 0, 1; subc.u32 %r0, 5, 1;", 3},
      {"shl.b32 %r0, 1, 32;", 0},
      {"shr.s32 %r0, -8, 40;", 0xFFFFFFFF},
      {"shr.u32 %r0, -8, 28;", 15},
      {"shf.l.wrap.b32 %r0, 0xA0000000, 1, 36;", 0x1A},
      {"shf.r.clamp.b32 %r0, 1, 2, 36;", 2},
      {"bfe.u32 %r0, 0xABCD, 4, 8;", 0xBC},
      {"bfe.s32 %r0, 0xABCD, 4, 8;", 0xFFFFFFBC},
      {"bfe.s32 %r0, 0x80000000, 28, 8;", 0xFFFFFFF8},
      {"bfe.s32 %r0, -1, 4, 0;", 0},
      {"bfi.b32 %r0, 0x12, 0xFFFF, 4, 8;", 0xF12F},
      {"bmsk.clamp.b32 %r0, 4, 8;", 0xFF0},
      {"brev.b32 %r0, 0x13;", 0xC8000000},
      {"clz.b64 %r0, 1;", 63},
      {"popc.b32 %r0, 0xF0F;", 8},
      {"bfind.s32 %r0, -9;", 3},
      {"bfind.shiftamt.u32 %r0, 8;", 28},
      {"prmt.b32 %r0, 0x33221180, 0x77665544, 0x8741;", 0xFF774411},
      {"lop3.b32 %r0, 0xF0, 0xCC, 0xAA, 0x96;", 0x96},
      {"mov.b16 %h0, 0x7FFF; add.s16 %h0, %h0, 1; shr.s16 %h0, %h0, 4; cvt.s32.s16 %r0, %h0;", 0xFFFFF800},
      {"mov.b16 %h0, -1; mul.hi.u16 %h1, %h0, %h0; mov.b32 %r0, {%h1, %h0};", 0xFFFFFFFE},
      {"mov.b16 %h0, -3; mul.wide.s16 %r0, %h0, 1000;", 0xFFFFF448},
      {"mov.b32 {%h0, %h1}, 0x12345678; cvt.u32.u16 %r0, %h1;", 0x1234},
      {"mov.b32 %r1, 0x180; cvt.s32.s8 %r0, %r1;", 0xFFFFFF80},
      {"st.global.u8 [%data], 0x80; ld.global.s8 %r0, [%data];", 0xFFFFFF80},
      // (1 + 2^-12)^2 - (1 + 2^-11) = 2^-24, which a separate product would round away.
      {"fma.rn.f32 %r0, 0f3F800800, 0f3F800800, 0fBF801000;", 0x33800000},
      {"add.rp.f32 %r0, 0f3F800000, 0f00000001;", 0x3F800001},
      {"add.rp.ftz.f32 %r0, 0f3F800000, 0f00000001;", 0x3F800000},
      {"add.sat.f32 %r0, 0f3F800000, 0f3F800000;", 0x3F800000},
      {"min.f32 %r0, 0f7FC00000, 0f40000000;", 0x40000000},
      {"copysign.f32 %r0, 0fBF800000, 0f40000000;", 0xC0000000},
      {"cvt.rni.s32.f32 %r0, 0f40200000;", 2},
      {"cvt.rmi.s32.f32 %r0, 0fBF000000;", 0xFFFFFFFF},
      {"cvt.rzi.s32.f32 %r0, 0f7F000000;", 0x7FFFFFFF},
      {"cvt.rzi.u8.f32 %r0, 0f44000000;", 255},
      {"cvt.rz.f32.u32 %r0, 0x1FFFFFF;", 0x4BFFFFFF},
      {"setp.ltu.f32 %p0|%p1, 0f7FC00000, 0f00000000; selp.u32 %r0, 1, 2, %p1;", 2},
      {"setp.ne.f32 %p0, 0f7FC00000, 0f00000000; selp.u32 %r0, 1, 2, %p0;", 2},
      {"setp.gt.s64 %p0, 1, -1; setp.le.and.u32 %p1, 1, 1, !%p0; selp.u32 %r0, 1, 2, %p1;", 2},
      {"set.lt.u32.s32 %r0, -1, 0;", 0xFFFFFFFF},
      {"testp.finite.f32 %p0, 0f7F800000; selp.u32 %r0, 1, 2, %p0;", 2},
      {"st.global.u32 [%data], 3; atom.global.inc.u32 %r1, [%data], 3; atom.cas.b32 %r1, [%data], 0, 9; "
       "ld.u32 %r0, [%data];",
       9},
  };
  for (const ValueCase& test : cases) {
    ok(run_ptx(std::string(test.code) + "st.global.u32 [%data], %r0;", 1));
    EXPECT_EQ(static_cast<std::uint32_t>(read(data)), test.expected) << test.code;
  }
}

TEST_F(Instructions, SixtyFourBitResults) {
  const ValueCase cases[] = {
      {"mul.wide.s32 %d0, -2, 0x7FFFFFFF;", 0xFFFFFFFF00000002},
      {"mad.wide.u32 %d0, -1, 2, 3;", 0x200000001},
      {"mul.hi.u64 %d0, -1, -1;", 0xFFFFFFFFFFFFFFFE},
      {"div.s64 %d0, -0x300000000, 3;", 0xFFFFFFFF00000000},
      {"rem.u64 %d0, -1, 10;", 5},
      {"shr.s64 %d0, 0x8000000000000000, 62;", 0xFFFFFFFFFFFFFFFE},
      {"brev.b64 %d0, 3;", 0xC000000000000000},
      {"mov.b64 %d0, {1, 2};", 0x200000001},
      {"st.global.u32 [%data], -2; ld.global.s32 %d0, [%data];", 0xFFFFFFFFFFFFFFFE},
      {"st.global.u32 [%data], -2; ld.global.u32 %d0, [%data];", 0xFFFFFFFE},
      // (1 + 2^-30)^2 - (1 + 2^-29) = 2^-60
      {"fma.rn.f64 %d0, 0d3FF0000000400000, 0d3FF0000000400000, 0dBFF0000000800000;", 0x3C30000000000000},
      {"cvt.f64.f32 %d0, 0f3FC00000;", 0x3FF8000000000000},
      {"cvt.rn.f64.s64 %d0, -2;", 0xC000000000000000},
  };
  for (const ValueCase& test : cases) {
    ok(run_ptx(std::string(test.code) + "st.global.u64 [%data], %d0;", 1));
    EXPECT_EQ(read(reinterpret_cast<std::uint64_t*>(data)), test.expected) << test.code;
  }
}

TEST_F(Instructions, ResultsThatDependOnTheLane) {
  const std::pair<const char*, int (*)(int)> cases[] = {
      {"shfl.sync.bfly.b32 %r0, %t, 5, 31, -1;", [](int t) { return t ^ 5; }},
      {"shfl.sync.up.b32 %r0, %t, 2, 0x1800, -1;", [](int t) { return t % 8 < 2 ? t : t - 2; }},
      {"shfl.sync.down.b32 %r1|%p0, %t, 3, 31, -1; selp.s32 %r0, %r1, -5, %p0;",
       [](int t) { return t % 32 < 29 ? t + 3 : -5; }},
      {"shfl.sync.idx.b32 %r0, %t, 1, 0x101F, -1;", [](int t) { return t / 16 * 16 + 1; }},
      {"setp.lt.u32 %p0, %t, 35; vote.sync.ballot.b32 %r0, %p0, -1;", [](int t) { return t < 32 ? -1 : 7; }},
      {"setp.lt.u32 %p0, %t, 35; vote.sync.all.pred %p1, %p0, -1; selp.s32 %r0, 1, 0, %p1;",
       [](int t) { return t < 32 ? 1 : 0; }},
      {"setp.lt.u32 %p0, %t, 35; bar.red.popc.u32 %r0, 0, %p0;", [](int /*t*/) { return 35; }},
      {"shr.u32 %r1, %t, 2; match.any.sync.b32 %r0, %r1, -1;",
       [](int t) { return static_cast<int>(15U << (t & 28)); }},
      {"redux.sync.add.s32 %r0, %t, -1;", [](int t) { return t < 32 ? 496 : 1520; }},
      {"mov.u32 %r0, 4; setp.eq.u32 %p0, %t, 7; @%p0 mov.u32 %r0, %lanemask_lt;",
       [](int t) { return t == 7 ? 127 : 4; }},
      {"rem.u32 %r1, %t, 3; T: .branchtargets A, B, C; brx.idx %r1, T;"
       "A: mov.u32 %r0, 10; bra D; B: mov.u32 %r0, 20; bra D; C: mov.u32 %r0, 30; D:",
       [](int t) { return t % 3 * 10 + 10; }},
      // Odd threads reach shared memory and even ones global memory, through one generic store and load.
      {"cvt.u64.u32 %d1, %s; cvta.shared.u64 %d1, %d1; and.b32 %r1, %t, 1; setp.eq.u32 %p0, %r1, 1;"
       "selp.b64 %d1, %d1, %data, %p0; mad.wide.u32 %d1, %t, 4, %d1; st.u32 [%d1], %t; ld.u32 %r0, [%d1];",
       [](int t) { return t; }},
  };
  for (const auto& [code, expected] : cases) {
    SCOPED_TRACE(code);
    ok(run_ptx(std::string(code) + "mad.wide.u32 %d0, %t, 4, %data; st.global.u32 [%d0], %r0;", 64));
    for (int t = 0; t < 64; ++t) same(read(data + t), expected(t));
  }
}

TEST_F(Instructions, CompiledCodeAgreesWithTheHost) {
  for (const int argument : {3, 1001}) {
    ok(run("mix", {10, 100}, argument));
    for (int i = 0; i < 1000; ++i) same(read(data + i), mix_on_host(i, argument));
  }
}

TEST_F(Instructions, ALargeParameterIsIndexedPerThread) {
  LargeParameter parameter{data, {}};
  for (int i = 0; i < 2000; ++i) parameter.values[i] = static_cast<std::int16_t>(-i);
  void* arguments[] = {&parameter};
  ok(cudaLaunchKernel(kernel("large_parameter"), 1, 32, arguments, 0, nullptr));
  parameter = {};
  for (int t = 0; t < 32; ++t) same(read(data + t), -60 * t - 1999);
}

TEST_F(Instructions, VariablesHaveTheirInitialValues) {
  ok(run("read_variables", {1, 1}, 2));
  same(read(data), 132);
  managed_bonus() = 0;
  const int value = 70;
  ok(cudaMemcpyToSymbol(constant_table(), &value, sizeof value, 3 * sizeof value, cudaMemcpyHostToDevice));
  ok(run("read_variables", {1, 1}, 3));
  same(read(data), 72);
}

TEST_F(Instructions, PrintfReachesStandardOutput) {
  testing::internal::CaptureStdout();
  ok(run("print", {1, 1}, 7));
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "value 007 3.5%\n");
}

}  // namespace qw::sim::selftest
