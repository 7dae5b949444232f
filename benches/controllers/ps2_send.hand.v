// The same controller as ps2_send.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, send, data, clock_in, data_in, output clock_low, data_low, shift, ready, failed);
  localparam IDLE = 0, INHIBIT = 1, REQUEST = 2, LOW = 3, HIGH = 4, FINISH = 5;
  reg [2:0] state; reg [10:0] timer; reg [3:0] bits;
  always @(posedge clk) begin
    timer <= state == IDLE ? 0 : timer + 1;
    if (state == IDLE) bits <= 0; else if (state == HIGH && !clock_in) bits <= bits + 1;
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (send) state <= INHIBIT;
      INHIBIT: if (timer == 1199) state <= REQUEST;
      REQUEST: if (timer == 1259) state <= LOW;
      LOW: if (clock_in) state <= HIGH;
      HIGH: if (!clock_in) begin if (bits == 10) state <= FINISH; else state <= LOW; end
      FINISH: if (clock_in && data_in) state <= IDLE;
    endcase
  end
  wire sending = state == LOW || state == HIGH, falls = state == HIGH && !clock_in, payload = bits != 0 && bits != 10;
  assign clock_low = state == INHIBIT || state == REQUEST, ready = state == IDLE;
  assign data_low = state == REQUEST || sending && (bits == 0 || payload && !data);
  assign shift = falls && payload, failed = falls && bits == 10 && data_in;
endmodule
