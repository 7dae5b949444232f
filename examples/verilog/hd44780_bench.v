// Plays a display with a slow oscillator, which stops at any broken timing. A tick is 1 ns.
module hd44780_bench;
  parameter CLOCK_MHZ = 12;
  localparam LENGTH = 5;
  localparam [8*LENGTH-1:0] TEXT = "Hello";

  reg clk = 0, rst = 1, write = 0;
  reg [7:0] character;
  wire [7:4] db;
  wire ready, e, rs;

  hd44780 unit (
      .clk(clk), .rst(rst), .write(write), .character(character), .ready(ready), .e(e), .rs(rs), .db(db)
  );

  initial forever #((500 + CLOCK_MHZ - 1) / CLOCK_MHZ) clk = !clk;
  initial #50_000_000 $fatal(1, "too slow");

  // The display.
  reg [8*LENGTH-1:0] shown;
  reg [7:0] code;
  reg is_narrow = 0, is_on = 0;
  time free_at = 40_000_000, changed = 0, rose = 0, fell = 0;
  integer instructions = 0;

  initial forever @(rs, db) begin
    if (e || (fell != 0 && $time - fell < 20)) $fatal(1, "the bus is not held");
    changed = $time;
  end

  task take(output [3:0] nibble);
    begin
      wait (e) if ($time < free_at) $fatal(1, "busy at %0d ns", $time);
      if ($time - changed < 60 || $time - rose < 1000) $fatal(1, "E rises early");
      rose = $time;
      @(negedge e) if ($time - rose < 450) $fatal(1, "E is too short");
      fell = $time;
      nibble = db;
    end
  endtask

  initial forever @(posedge e) begin
    code = 0;
    take(code[7:4]);
    if (is_narrow) take(code[3:0]);
    instructions = instructions + 1;
    free_at = $time + (instructions == 1 ? 4_100_000 : instructions == 2 ? 100_000 : 52_600);
    if (rs) shown = {shown[8*LENGTH-9:0], code};
    else if (code[7:5] == 3'b001) is_narrow = !code[4];
    else if (code[7:3] == 5'b00001) is_on = code[2];
    else if (code == 8'h01) {shown, free_at} = {{LENGTH{" "}}, $time + 64'd2_160_000};
  end

  integer at;

  initial begin
    @(negedge clk) rst = 0;
    for (at = LENGTH - 1; at >= 0; at = at - 1) begin
      wait (ready) @(negedge clk) {write, character} = {1'b1, TEXT[8*at+:8]};
      @(negedge clk) write = 0;
    end
    wait (ready) if (!is_on || shown !== TEXT) $fatal(1, "the display shows %h", shown);
    $display("%s", shown);
    $finish(0);
  end
endmodule
