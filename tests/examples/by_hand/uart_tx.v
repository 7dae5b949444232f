// A transmitter as it is usually written: a state, a baud divider, a bit counter and a shifter.
module by_hand (
    input wire clk, rst, send,
    input wire [7:0] data,
    output wire tx, ready
);
  localparam BIT = 12_000_000 / 115_200;
  localparam [1:0] IDLE = 0, START = 1, DATA = 2, STOP = 3;

  reg [1:0] state = IDLE;
  reg [6:0] divider = 0;
  reg [2:0] bits = 0;
  reg [7:0] shifter = 0;
  wire tick = divider == BIT - 1;

  always @(posedge clk)
    if (rst) {state, divider, bits, shifter} <= 0;
    else begin
      divider <= state == IDLE || tick ? 0 : divider + 1;
      if (ready) shifter <= data;
      if (state == DATA && tick) {bits, shifter} <= {bits + 3'd1, shifter >> 1};
      case (state)
        IDLE: if (send) state <= START;
        START: if (tick) state <= DATA;
        DATA: if (tick && bits == 7) state <= STOP;
        STOP: if (tick) state <= IDLE;
      endcase
    end

  assign tx = state == DATA ? shifter[0] : state != START;
  assign ready = state == IDLE;
endmodule
