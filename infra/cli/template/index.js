module.exports = () => require("pulumi-medallion").deployProject(__dirname);
