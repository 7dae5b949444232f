// Plays a JTAG probe, which pauses in the middle of every scan.
module jtag_tap_bench;
  reg tck = 0, trst_n = 1, tms = 1, tdi = 0, sampled;
  reg [31:0] out;
  wire [31:0] user;
  wire tdo;
  integer at;

  jtag_tap unit (.tck(tck), .trst_n(trst_n), .tms(tms), .tdi(tdi), .tdo(tdo), .user(user));

  task step(input mode);
    begin
      tms = mode;
      #5 {tck, sampled} = {1'b1, tdo};
      #5 tck = 0;
    end
  endtask

  // From Run-Test/Idle and back to it.
  task scan(input is_instruction, input integer length, input [31:0] in);
    begin
      out = 0;
      step(1);
      if (is_instruction) step(1);
      repeat (2) step(0);
      for (at = 0; at < length; at = at + 1) begin
        tdi = in[at];
        step(at == 1 || at == length - 1);
        out[at] = sampled;
        if (at == 1) begin
          repeat (3) step(0);
          step(1);
          step(0);
        end
      end
      step(1);
      step(0);
    end
  endtask

  initial begin
    #1 trst_n = 0;
    #1 trst_n = 1;
    step(1);
    step(0);
    scan(1, 4, 2);
    if (out !== 1) $fatal(1, "the instruction register captured %h", out);
    scan(0, 32, 32'hCAFE_F00D);
    if (user !== 32'hCAFE_F00D) $fatal(1, "the user register is %h", user);
    scan(1, 4, 15);
    scan(0, 9, 32'hA5);
    if (out !== 32'hA5 << 1) $fatal(1, "the bypass gave %h", out);
    repeat (5) step(1);
    step(0);
    scan(0, 32, 0);
    if (out !== 32'h1234_5679) $fatal(1, "the identity is %h", out);
    $display("IDCODE %h", out);
    $finish(0);
  end
endmodule
