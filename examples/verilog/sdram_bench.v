// Plays an MT48LC16M16A2-75 that stops at any broken rule. A tick is 1 ns.
module sdram_bench;
  localparam WORDS = 256;
  localparam [2:0] LOAD_MODE = 0, REFRESH = 1, PRECHARGE = 2, ACTIVATE = 3, WRITE = 4, READ = 5, NOP = 7;

  reg clk = 0, rst = 1, request = 0, writing = 0;
  reg [23:0] location;
  reg [15:0] write_data;
  wire [15:0] read_data, dq;
  wire [12:0] a;
  wire [2:0] command;
  wire [1:0] ba;
  wire drive, done;

  sdram unit (
      .clk(clk), .rst(rst), .request(request), .writing(writing), .location(location),
      .read_data(read_data), .done(done), .command(command), .ba(ba), .a(a), .drive(drive), .dq(dq)
  );

  assign dq = drive ? write_data : 16'bz;

  initial forever #5 clk = !clk;
  initial #200_000 $fatal(1, "too slow");

  // The chip. It keeps a word with its whole address, under the lowest bits of that.
  reg [39:0] cells[0:WORDS-1];
  reg [14:0] row;
  reg [15:0] fetched, driven;
  reg is_open = 0, has_mode = 0, is_fetching = 0, is_driving = 0;
  time free_at = 100_000, activated = 0, written = 0, refreshed = 0;
  integer refreshes = 0;

  assign dq = is_driving ? driven : 16'bz;

  task check(input holds, input [8*16-1:0] rule);
    if (holds !== 1) $fatal(1, "%0s is broken at %0d ns", rule, $time);
  endtask

  always @(posedge clk) begin
    {is_driving, driven, is_fetching} <= {is_fetching, fetched, command == READ};
    if (command != NOP) check($time >= free_at, "a delay");
    if (has_mode) check($time - refreshed <= 7812, "tREF");
    case (command)
      LOAD_MODE: begin
        check(refreshes >= 2 && {ba, a} == 15'h020, "the mode");
        has_mode <= 1;
        free_at <= $time + 20;
      end
      REFRESH: begin
        check(!is_open, "refresh");
        refreshes <= refreshes + 1;
        refreshed <= $time;
        free_at <= $time + 66;
      end
      PRECHARGE: begin
        check(a[10] && $time - activated >= 44 && $time - written >= 15, "tRAS or tWR");
        is_open <= 0;
        free_at <= $time + 20;
      end
      ACTIVATE: begin
        check(has_mode && !is_open && $time - activated >= 66, "tRC");
        {is_open, row} <= {1'b1, ba, a};
        activated <= $time;
        free_at <= $time + 20;
      end
      WRITE: begin
        check(is_open && !a[10], "write");
        cells[a[7:0]] <= {row, a[8:0], dq};
        written <= $time;
      end
      READ: begin
        check(is_open && !a[10] && cells[a[7:0]][39:16] == {row, a[8:0]}, "read");
        fetched <= cells[a[7:0]][15:0];
      end
      default: check(command == NOP, "a command");
    endcase
  end

  integer at;

  initial begin
    @(negedge clk) rst = 0;
    for (at = 0; at < 2 * WORDS; at = at + 1) begin
      {request, writing} = {1'b1, at < WORDS};
      {location, write_data} = {16'd40503 * at[7:0], at[7:0], 16'd25173 * at[7:0]};
      @(negedge clk) while (!done) @(negedge clk);
      if (!writing && read_data !== write_data) $fatal(1, "%h came back as %h", write_data, read_data);
    end
    $display("%0d words written and read back", WORDS);
    $finish(0);
  end
endmodule
