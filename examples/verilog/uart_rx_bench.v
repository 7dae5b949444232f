// Plays a terminal at 115,200 baud, up to 3% off, with a glitch and a break. A tick is 1 ns.
module uart_rx_bench;
  localparam BIT = 8681;

  reg clk = 0, rst = 1, rxd = 1;
  reg [7:0] sent = 8'h55;
  wire [7:0] data;
  wire valid, framing_error;
  integer percent, at, bytes = 0, breaks = 0;

  uart_rx unit (.clk(clk), .rst(rst), .rxd(rxd), .data(data), .valid(valid), .framing_error(framing_error));

  initial forever #42 clk = !clk;

  initial forever @(negedge clk) begin
    if (valid && data !== sent) $fatal(1, "%h came as %h", sent, data);
    if (valid) bytes = bytes + 1;
    if (framing_error) breaks = breaks + 1;
  end

  task drive(input level, input integer ticks);
    begin
      rxd = level;
      #ticks;
    end
  endtask

  initial begin
    @(negedge clk) rst = 0;
    drive(0, BIT / 4);
    drive(1, 12 * BIT);
    drive(0, 25 * BIT);
    drive(1, BIT);
    for (percent = 97; percent <= 103; percent = percent + 1)
      repeat (3) begin
        sent = 8'd37 * sent + 8'd11;
        drive(0, BIT * percent / 100);
        for (at = 0; at < 8; at = at + 1) drive(sent[at], BIT * percent / 100);
        drive(1, BIT * percent / 100);
      end
    if (bytes != 21 || breaks != 1) $fatal(1, "%0d bytes and %0d breaks", bytes, breaks);
    $display("%0d bytes, %0d break", bytes, breaks);
    $finish(0);
  end
endmodule
