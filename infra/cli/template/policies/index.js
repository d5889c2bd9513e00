require("pulumi-medallion/policies");
